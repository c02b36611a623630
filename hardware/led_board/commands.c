#include "commands.h"

#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <avr/wdt.h>

#include "frame.h"
#include "lights.h"
#include "uart.h"

#define VERSION 2  // version 1 is the same without CODE and PLAY, and is still spoken
#define HEADER 3  // version, sequence number, command
#define REPLY 0x80
#define MAX_DURATION_MS 60000U
// 1-60 Hz, with room for the host to correct this board's clock.
#define MIN_MILLIHERTZ 950U
#define MAX_MILLIHERTZ 63000U

enum { HELLO = 1, PING, FLICKER, FLASH, GO_DARK, CODE, PLAY };
enum { OK, WRONG_VERSION, NO_HELLO, BAD_COMMAND };

static FrameParser parser;
static bool greeted;

static bool is_spoken(uint8_t version) { return version >= 1 && version <= VERSION; }

static uint8_t show(const Light *lights, uint16_t duration_ms, bool sync) {
  if (!duration_ms || duration_ms > MAX_DURATION_MS) return BAD_COMMAND;
  lights_show(lights, duration_ms, sync);
  return OK;
}

static uint8_t flicker(const uint8_t *payload) {
  Light lights[N_LEDS];
  for (uint8_t i = 0; i < N_LEDS; i++) {
    const uint8_t *field = payload + 2 + 6 * i;
    Light light = {read_u16(field), read_u16(field + 2), field[4], field[5]};
    bool valid = light.millihertz >= MIN_MILLIHERTZ && light.millihertz <= MAX_MILLIHERTZ &&
                 light.phase_deg < 360 && light.duty_percent >= 1 && light.duty_percent <= 99 &&
                 light.brightness_percent <= 100;
    if (light.brightness_percent && !valid) return BAD_COMMAND;
    lights[i] = light;
  }
  return show(lights, read_u16(payload), true);
}

static uint8_t flash(const uint8_t *payload) {
  uint8_t mask = payload[2], brightness = payload[3], sync = payload[4];
  if (mask >> N_LEDS || brightness > 100 || sync > 1) return BAD_COMMAND;
  Light lights[N_LEDS];
  for (uint8_t i = 0; i < N_LEDS; i++) lights[i] = (Light){0, 0, 99, mask >> i & 1 ? brightness : 0};
  return show(lights, read_u16(payload), sync);
}

static uint8_t code(const uint8_t *payload, uint8_t length) {
  if (length < 2 || length > 1 + MAX_CODE_BITS / 8 || payload[0] >= N_LEDS) return BAD_COMMAND;
  lights_store_code(payload[0], payload + 1, length - 1);
  return OK;
}

static uint8_t play(const uint8_t *payload) {
  uint16_t duration_ms = read_u16(payload), millihertz = read_u16(payload + 2);
  uint16_t n_bits = read_u16(payload + 4);
  uint8_t mask = payload[6], brightness = payload[7];
  bool valid = duration_ms && duration_ms <= MAX_DURATION_MS && millihertz >= MIN_MILLIHERTZ &&
               millihertz <= MAX_MILLIHERTZ && n_bits && n_bits <= MAX_CODE_BITS &&
               !(mask >> N_LEDS) && brightness <= 100;
  if (!valid) return BAD_COMMAND;
  Light lights[N_LEDS];
  for (uint8_t i = 0; i < N_LEDS; i++) lights[i] = (Light){0, 0, 0, mask >> i & 1 ? brightness : 0};
  lights_play_codes(lights, duration_ms, millihertz, n_bits);
  return OK;
}

static uint8_t carry_out(const uint8_t *body, uint8_t length) {
  uint8_t command = body[2];
  length -= HEADER;
  if (!is_spoken(body[0])) return WRONG_VERSION;
  if ((command == HELLO || command == GO_DARK) && !length) {
    greeted |= command == HELLO;
    lights_dark();
    return OK;
  }
  if (!greeted) return NO_HELLO;  // which is how the host learns of a reset
  if (command == PING && !length) return OK;
  if (command == FLICKER && length == 2 + 6 * N_LEDS) return flicker(body + HEADER);
  if (command == FLASH && length == 5) return flash(body + HEADER);
  if (body[0] < 2) return BAD_COMMAND;
  if (command == CODE) return code(body + HEADER, length);
  if (command == PLAY && length == 8) return play(body + HEADER);
  return BAD_COMMAND;
}

static void answer(const uint8_t *body, uint8_t length) {
  static uint32_t last_crc;
  static uint8_t status = NO_HELLO;
  if (length < HEADER || body[2] & REPLY) return;
  uint32_t received = lights_report().now;
  if (is_spoken(body[0])) lights_host_is_alive();
  // The checksum covers the sequence number, so a repeat means that our reply was lost.
  if (parser.crc != last_crc) status = carry_out(body, length);
  last_crc = parser.crc;

  LightReport report = lights_report();
  uint8_t version = is_spoken(body[0]) ? body[0] : VERSION;
  uint8_t reply[15] = {version, body[1], body[2] | REPLY, status, report.state};
  write_u32(reply + 5, received);
  write_u32(reply + 9, report.onset);
  reply[13] = parser.rejected;
  reply[14] = parser.rejected >> 8;
  uint8_t wire[FRAME_MAX_WIRE];
  uart_write(wire, frame_encode(reply, sizeof reply, wire));
}

void commands_begin(void) {
  cli();
  MCUSR = 0;
  wdt_enable(WDTO_250MS);  // a reset releases every pin
  lights_begin();
  uart_begin();
  set_sleep_mode(SLEEP_MODE_IDLE);
  sleep_enable();
  sei();
}

void commands_serve(void) {
  uint8_t byte;
  wdt_reset();
  while (uart_read(&byte)) {
    wdt_reset();
    uint8_t length = frame_parse(&parser, byte);
    if (length) answer(parser.bytes, length);
  }
  sleep_cpu();
}
