// The serial port: 115200 baud, 8N1, buffered both ways.
#pragma once
#include <stdbool.h>
#include <stdint.h>

void uart_begin(void);
bool uart_read(uint8_t *byte);
// Never waits: what does not fit is dropped whole, and the host asks again.
void uart_write(const uint8_t *bytes, uint8_t length);
