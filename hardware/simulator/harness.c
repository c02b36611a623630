// An ATmega328P in simavr, as a library: the caller runs it up to a cycle, trades serial bytes with
// it and collects the edges of its pins. bci_robot/sim/led_board.py puts a pty in front.
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "avr_extint.h"
#include "avr_ioport.h"
#include "avr_timer.h"
#include "avr_uart.h"
#include "sim_avr.h"
#include "sim_elf.h"

#define N_PINS 14        // D0-D7 are port D, D8-D13 port B
#define BYTE_CYCLES 1500 // simavr counts 11 bits to a byte
#define DARK_CYCLES 3072 // low for 1.5 PWM periods is dark, not dim
#define CAPACITY 4096

// The pins that a timer can take over, and the bit of its control register that says it has.
static const struct {
  int pin, timer, output, control, bit;
} PWM[] = {{3, '2', 1, 0xB0, 5}, {5, '0', 1, 0x44, 5},  {6, '0', 0, 0x44, 7},
           {9, '1', 0, 0x80, 7}, {10, '1', 1, 0x80, 5}, {11, '2', 0, 0xB0, 7}};

// An edge as a photodiode sees it, with the PWM carrier taken out.
typedef struct {
  uint64_t cycle, pin, lit;
  uint64_t high_cycles; // on a falling edge: how long the pin was high since the rising one
} Edge;

typedef struct {
  struct Board *board;
  int control, bit;
  bool timer_high, high, lit;
  uint64_t changed, high_cycles;
} Pin;

typedef struct Board {
  avr_t *avr;
  avr_irq_t *receiver;
  Pin pins[N_PINS];
  uint8_t direction[2], port[2]; // D, then B
  Edge edges[CAPACITY];
  uint8_t sent[CAPACITY], waiting[CAPACITY];
  size_t n_edges, n_sent, n_waiting;
  uint64_t next_byte;
} Board;

static void note(Pin *pin, uint64_t cycle, bool lit) {
  Board *board = pin->board;
  if (board->n_edges < CAPACITY)
    board->edges[board->n_edges++] = (Edge){cycle, pin - board->pins, lit, pin->high_cycles};
  pin->lit = lit;
  pin->high_cycles = 0;
}

static void settle(Pin *pin) {
  if (pin->lit && !pin->high && pin->board->avr->cycle - pin->changed > DARK_CYCLES)
    note(pin, pin->changed, false);
}

// simavr lets a port and a timer overwrite each other's level, so they are combined here as on the
// chip. A pull-up counts as high: it would make an LED glow.
static void update(Pin *pin) {
  Board *board = pin->board;
  int number = pin - board->pins;
  bool output = board->direction[number / 8] >> number % 8 & 1;
  bool timed = output && pin->control && board->avr->data[pin->control] >> pin->bit & 1;
  bool high = timed ? pin->timer_high : board->port[number / 8] >> number % 8 & 1;
  if (high == pin->high) return;
  settle(pin);
  if (high && !pin->lit) note(pin, board->avr->cycle, true);
  if (!high) pin->high_cycles += board->avr->cycle - pin->changed;
  pin->high = high;
  pin->changed = board->avr->cycle;
}

static void on_timer(avr_irq_t *irq, uint32_t value, void *pin) {
  (void)irq;
  ((Pin *)pin)->timer_high = value & 1;
  update(pin);
}

static void on_port(avr_irq_t *irq, uint32_t value, void *first) {
  Pin *pins = first;
  Board *board = pins->board;
  int bank = pins != board->pins;
  uint8_t *stored = irq->irq == IOPORT_IRQ_DIRECTION_ALL ? board->direction : board->port;
  if (stored[bank] == value) return;
  stored[bank] = value;
  for (int i = 0; i < (bank ? N_PINS - 8 : 8); i++) update(pins + i);
}

static void on_byte(avr_irq_t *irq, uint32_t value, void *data) {
  (void)irq;
  Board *board = data;
  if (board->n_sent < CAPACITY) board->sent[board->n_sent++] = value;
}

static void never_sleep(avr_t *avr, avr_cycle_count_t cycles) { (void)avr, (void)cycles; }

static void never_log(avr_t *avr, const int level, const char *format, va_list arguments) {
  (void)avr, (void)level, (void)format, (void)arguments;
}

static void watch(Board *board, uint32_t device, int irq, avr_irq_notify_t notify, void *data) {
  avr_irq_register_notify(avr_io_getirq(board->avr, device, irq), notify, data);
}

Board *board_open(const char *elf) {
  elf_firmware_t firmware = {0};
  avr_global_logger_set(never_log);
  if (elf_read_firmware(elf, &firmware) || !firmware.flashsize) return NULL;
  Board *board = calloc(1, sizeof *board);
  avr_t *avr = board->avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  firmware.frequency = 16000000;
  avr_load_firmware(avr, &firmware);
  free(firmware.flash);
  avr->sleep = never_sleep;
  uint32_t no_flags = 0; // else the UART sleeps and prints
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
  board->receiver = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT);
  watch(board, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT, on_byte, board);
  for (int i = 0; i < N_PINS; i++) board->pins[i].board = board;
  for (int bank = 0; bank < 2; bank++) {
    uint32_t port = AVR_IOCTL_IOPORT_GETIRQ("DB"[bank]);
    watch(board, port, IOPORT_IRQ_DIRECTION_ALL, on_port, board->pins + 8 * bank);
    watch(board, port, IOPORT_IRQ_REG_PORT, on_port, board->pins + 8 * bank);
  }
  for (size_t i = 0; i < sizeof PWM / sizeof *PWM; i++) {
    Pin *pin = board->pins + PWM[i].pin;
    pin->control = PWM[i].control;
    pin->bit = PWM[i].bit;
    watch(board, AVR_IOCTL_TIMER_GETIRQ(PWM[i].timer), TIMER_IRQ_OUT_COMP + PWM[i].output, on_timer,
          pin);
  }
  return board;
}

void board_close(Board *board) {
  avr_terminate(board->avr);
  free(board->avr);
  free(board);
}

// Resets the chip, which then stays deaf and dark until `cycle`, as in its bootloader.
void board_reset(Board *board, uint64_t cycle) {
  memset(board->direction, 0, sizeof board->direction);
  memset(board->port, 0, sizeof board->port);
  for (int i = 0; i < N_PINS; i++) {
    update(board->pins + i);
    if (board->pins[i].lit) note(board->pins + i, board->pins[i].changed, false);
  }
  board->n_waiting = 0;
  if (cycle > board->avr->cycle) board->avr->cycle = cycle;
  avr_reset(board->avr);
}

// Queues bytes, which arrive at the speed of the line. Returns how many there was room for.
size_t board_receive(Board *board, const uint8_t *bytes, size_t length) {
  if (length > CAPACITY - board->n_waiting) length = CAPACITY - board->n_waiting;
  memcpy(board->waiting + board->n_waiting, bytes, length);
  board->n_waiting += length;
  return length;
}

// Returns false if the firmware has crashed.
bool board_run(Board *board, uint64_t until_cycle) {
  avr_t *avr = board->avr;
  size_t fed = 0;
  int state = cpu_Running;
  // A reset undoes both of these. simavr would poll INT1, which is D3, on every cycle that it is low.
  avr_extint_set_strict_lvl_trig(avr, 1, 0);
  avr->run_cycle_limit = 200;
  while (avr->cycle < until_cycle && state != cpu_Crashed && state != cpu_Done) {
    if (fed < board->n_waiting && avr->cycle >= board->next_byte) {
      avr_raise_irq(board->receiver, board->waiting[fed++]);
      board->next_byte = avr->cycle + BYTE_CYCLES;
    }
    state = avr_run(avr);
  }
  memmove(board->waiting, board->waiting + fed, board->n_waiting -= fed);
  for (int i = 0; i < N_PINS; i++) settle(board->pins + i);
  return avr->cycle >= until_cycle;
}

// These two fill a buffer of CAPACITY items with what has gathered since the last call.
size_t board_take_sent(Board *board, uint8_t *bytes) {
  size_t count = board->n_sent;
  memcpy(bytes, board->sent, count);
  board->n_sent = 0;
  return count;
}

size_t board_take_edges(Board *board, Edge *edges) {
  size_t count = board->n_edges;
  memcpy(edges, board->edges, count * sizeof *edges);
  board->n_edges = 0;
  return count;
}
