#include "uart.h"

#include <avr/interrupt.h>

#define RING 128

typedef struct {
  uint8_t bytes[RING];
  uint8_t put, taken;  // free-running; each has one writer
} Ring;

static volatile Ring in, out;

void uart_begin(void) {
  UCSR0A = _BV(U2X0);
  UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
  UBRR0 = (F_CPU / 4 / 115200 - 1) / 2;
  UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
}

ISR(USART_RX_vect) {
  uint8_t byte = UDR0;
  if ((uint8_t)(in.put - in.taken) < RING) in.bytes[in.put++ % RING] = byte;
}

ISR(USART_UDRE_vect) {
  if (out.put != out.taken) UDR0 = out.bytes[out.taken++ % RING];
  if (out.put == out.taken) UCSR0B &= ~_BV(UDRIE0);
}

bool uart_read(uint8_t *byte) {
  if (in.put == in.taken) return false;
  *byte = in.bytes[in.taken % RING];
  in.taken++;
  return true;
}

void uart_write(const uint8_t *bytes, uint8_t length) {
  if (length > RING - (uint8_t)(out.put - out.taken)) return;
  while (length--) {
    out.bytes[out.put % RING] = *bytes++;
    out.put++;
  }
  UCSR0B |= _BV(UDRIE0);
}
