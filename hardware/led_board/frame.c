#include "frame.h"

uint16_t read_u16(const uint8_t *bytes) { return bytes[0] | (uint16_t)bytes[1] << 8; }

void write_u32(uint8_t *bytes, uint32_t value) {
  for (uint8_t i = 0; i < 4; i++, value >>= 8) bytes[i] = (uint8_t)value;
}

static uint32_t crc32(const uint8_t *bytes, uint8_t length) {
  uint32_t crc = 0xFFFFFFFFUL;
  while (length--) {
    crc ^= *bytes++;
    for (uint8_t bit = 0; bit < 8; bit++) crc = crc & 1 ? crc >> 1 ^ 0xEDB88320UL : crc >> 1;
  }
  return ~crc;
}

// Undoes COBS in place. Returns the new length, or 0 if a block runs past the end.
static uint8_t unstuff(uint8_t *bytes, uint8_t length) {
  uint8_t from = 0, to = 0;
  while (from < length) {
    uint8_t run = bytes[from++] - 1;
    if (run > length - from) return 0;
    while (run--) bytes[to++] = bytes[from++];
    if (from < length) bytes[to++] = 0;
  }
  return to;
}

uint8_t frame_parse(FrameParser *parser, uint8_t byte) {
  uint8_t length = parser->length;
  if (byte) {
    if (length < FRAME_MAX_CODED) parser->bytes[length] = byte;
    if (length <= FRAME_MAX_CODED) parser->length++;
    return 0;
  }
  if (!length) return 0;
  parser->length = 0;
  length = length <= FRAME_MAX_CODED ? unstuff(parser->bytes, length) : 0;
  if (length > 4) {
    const uint8_t *tail = parser->bytes + length - 4;
    uint32_t crc = crc32(parser->bytes, length - 4);
    if (crc == (read_u16(tail) | (uint32_t)read_u16(tail + 2) << 16)) {
      parser->crc = crc;
      return length - 4;
    }
  }
  parser->rejected++;
  return 0;
}

uint8_t frame_encode(const uint8_t *body, uint8_t length, uint8_t *wire) {
  uint8_t crc[4], code_at = 1, to = 2;
  write_u32(crc, crc32(body, length));
  wire[0] = 0;
  for (uint8_t i = 0; i < length + 4; i++, to++) {
    wire[to] = i < length ? body[i] : crc[i - length];
    if (!wire[to]) {
      wire[code_at] = to - code_at;
      code_at = to;
    }
  }
  wire[code_at] = to - code_at;
  wire[to] = 0;
  return to + 1;
}
