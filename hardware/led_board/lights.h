// The LEDs and the sync pin, driven from a timer interrupt.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#define N_LEDS 6
#define TICK_US 128
#define MAX_CODE_BITS 256

typedef struct {
  uint16_t millihertz;  // 0 for a steady light
  uint16_t phase_deg;
  uint8_t duty_percent;
  uint8_t brightness_percent;  // 0 for an LED that stays dark
} Light;

typedef enum { DARK, SHOWING, TIME_UP, HOST_SILENT } LightState;

typedef struct {
  uint32_t now, onset;  // in ticks
  uint8_t state;
} LightReport;

void lights_begin(void);
// Replaces whatever is showing. All LEDs start on one tick, which has passed on return.
void lights_show(const Light *lights, uint16_t duration_ms, bool sync);
// Keeps one LED's code, the first bit lowest. Codes that are playing go dark.
void lights_store_code(uint8_t led, const uint8_t *bytes, uint8_t n_bytes);
// As lights_show, but each LED with a brightness repeats the first n_bits of its code.
void lights_play_codes(const Light *lights, uint16_t duration_ms, uint16_t millihertz,
                       uint16_t n_bits);
void lights_dark(void);
// Without this, a show ends after half a second.
void lights_host_is_alive(void);
LightReport lights_report(void);
