// Frames: a zero, then COBS(body, CRC-32 of the body), then a zero. Plain C, so that it is also
// tested on the host.
#pragma once
#include <stdint.h>

#define FRAME_MAX_BODY 48
#define FRAME_MAX_CODED (FRAME_MAX_BODY + 4 + 1)
#define FRAME_MAX_WIRE (FRAME_MAX_CODED + 2)

typedef struct {
  uint8_t bytes[FRAME_MAX_CODED];
  uint8_t length;  // one above FRAME_MAX_CODED once a frame has run over
  uint16_t rejected;
  uint32_t crc;  // of the last good frame
} FrameParser;

// Takes one byte. If it ends a good frame, returns the body's length, and the body is in
// parser->bytes until the next call. Otherwise returns 0.
uint8_t frame_parse(FrameParser *parser, uint8_t byte);

// Writes at most FRAME_MAX_WIRE bytes and returns how many.
uint8_t frame_encode(const uint8_t *body, uint8_t length, uint8_t *wire);

uint16_t read_u16(const uint8_t *bytes);
void write_u32(uint8_t *bytes, uint32_t value);
