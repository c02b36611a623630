// All three timers run in step as 7812.5 Hz PWM, which sets each LED's brightness. Timer 2's
// overflow is also the tick: it advances one phase accumulator per LED, and connects or releases
// the LED's pin. A released pin is an input, as it is during a reset.
#include "lights.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

#if !defined(__AVR_ATmega328P__) || F_CPU != 16000000UL
#error "This firmware needs an ATmega328P at 16 MHz: choose Arduino Uno or Nano."
#endif

#define TICKS(ms) ((uint32_t)(ms) * 1000 / TICK_US)
#define SILENCE_TICKS TICKS(500)
#define SYNC_TICKS TICKS(20)
#define SYNC_PIN _BV(PD7)
// For both outputs of a timer. A pulse then comes last in its period, so a short one is never
// over before the tick has switched its pin.
#define INVERTED (_BV(COM0A1) | _BV(COM0A0) | _BV(COM0B1) | _BV(COM0B0))
#define LEDS_ON_D (_BV(PD3) | _BV(PD5) | _BV(PD6))
#define LEDS_ON_B (_BV(PB1) | _BV(PB2) | _BV(PB3))

typedef struct {
  uint32_t phase, step;  // 2^32 to a cycle
  uint16_t lit_below;    // compared with the phase's upper half
} Wave;

static Wave waves[N_LEDS];
static uint8_t code_steps[MAX_CODE_BITS];  // bit i of each is LED i
static struct {
  uint32_t phase, step;  // 2^32 to a bit
  uint8_t at, last;
  uint8_t leds;  // those that play a code; 0 while the waves are in charge
} codes;
static volatile uint32_t now, onset, ticks_left;
static volatile uint16_t silence_left;
static volatile uint8_t state, starting, sync_left, next_d, next_b;

static inline __attribute__((always_inline)) uint8_t advance(Wave *wave, uint8_t pin) {
  uint8_t lit = (uint16_t)(wave->phase >> 16) < wave->lit_below ? pin : 0;
  wave->phase += wave->step;
  return lit;
}

static inline __attribute__((always_inline)) void prepare_next_tick(void) {
  if (codes.leds) {
    uint8_t lit = code_steps[codes.at] & codes.leds;
    next_d = (lit & 1) << PD3 | (lit & 6) << (PD5 - 1);
    next_b = (lit & 56) >> (3 - PB1);
    codes.phase += codes.step;
    if (codes.phase < codes.step) codes.at = codes.at == codes.last ? 0 : codes.at + 1;
    return;
  }
  next_d = advance(waves + 0, _BV(PD3)) | advance(waves + 1, _BV(PD5)) |
           advance(waves + 2, _BV(PD6));
  next_b = advance(waves + 3, _BV(PB1)) | advance(waves + 4, _BV(PB2)) |
           advance(waves + 5, _BV(PB3));
}

// The time limit and the host's silence are counted here, so they hold even if the main loop hangs.
ISR(TIMER2_OVF_vect) {
  // Worked out a tick ahead, so that no edge waits for arithmetic.
  DDRD = SYNC_PIN | next_d;
  DDRB = next_b;
  PORTD = sync_left ? SYNC_PIN : 0;
  if (sync_left) sync_left--;
  now++;
  if (state != SHOWING) return;
  if (starting) {
    onset = now;
    starting = 0;
  }
  if (--ticks_left && --silence_left) {
    prepare_next_tick();
  } else {
    state = ticks_left ? HOST_SILENT : TIME_UP;
    next_d = next_b = 0;
  }
}

void lights_begin(void) {
  PORTB = PORTD = DDRB = 0;
  DDRD = SYNC_PIN;
  TIMSK0 = TIMSK1 = 0;
  GTCCR = _BV(TSM) | _BV(PSRASY) | _BV(PSRSYNC);  // hold the prescalers while setting up
  TCCR0A = INVERTED | _BV(WGM01) | _BV(WGM00);
  TCCR1A = INVERTED | _BV(WGM10);
  TCCR2A = INVERTED | _BV(WGM21) | _BV(WGM20);
  TCCR0B = _BV(CS01);
  TCCR1B = _BV(WGM12) | _BV(CS11);
  TCCR2B = _BV(CS21);
  TCNT0 = 0;
  TCNT1 = 0;
  TCNT2 = 0;
  GTCCR = 0;
  TIMSK2 = _BV(TOIE2);
}

static uint8_t pwm_level(const Light *light) {
  return 255 - light->brightness_percent * 254U / 100;
}

// 2^32 * TICK_US / 10^9 = 549 + 49533 / 65536 steps per millihertz
static uint32_t phase_step(uint32_t millihertz) {
  return millihertz * 549 + (millihertz * 49533 >> 16);
}

static void prepare(const Light *lights) {
  lights_dark();
  OCR2B = pwm_level(lights + 0);
  OCR0B = pwm_level(lights + 1);
  OCR0A = pwm_level(lights + 2);
  OCR1A = pwm_level(lights + 3);
  OCR1B = pwm_level(lights + 4);
  OCR2A = pwm_level(lights + 5);
  codes.leds = 0;
  for (uint8_t i = 0; i < N_LEDS; i++) {
    waves[i].step = phase_step(lights[i].millihertz);
    waves[i].phase = lights[i].phase_deg * 11930465UL;  // 2^32 / 360
    waves[i].lit_below = lights[i].brightness_percent ? lights[i].duty_percent * 41943UL >> 6 : 0;
  }
}

static void start(uint16_t duration_ms, bool sync) {
  uint32_t ticks = TICKS(duration_ms);
  ATOMIC_BLOCK(ATOMIC_FORCEON) {
    prepare_next_tick();
    ticks_left = ticks;
    sync_left = sync ? SYNC_TICKS : 0;
    starting = 1;
    state = SHOWING;
  }
  while (starting) continue;
}

void lights_show(const Light *lights, uint16_t duration_ms, bool sync) {
  prepare(lights);
  start(duration_ms, sync);
}

void lights_store_code(uint8_t led, const uint8_t *bytes, uint8_t n_bytes) {
  if (codes.leds) lights_dark();
  uint8_t own = 1 << led, *step = code_steps;
  for (uint8_t i = 0; i < MAX_CODE_BITS / 8; i++) {
    uint8_t byte = i < n_bytes ? bytes[i] : 0;
    for (uint8_t bit = 0; bit < 8; bit++, byte >>= 1, step++) {
      *step = byte & 1 ? *step | own : *step & ~own;
    }
  }
}

void lights_play_codes(const Light *lights, uint16_t duration_ms, uint16_t millihertz,
                       uint16_t n_bits) {
  prepare(lights);
  codes.phase = codes.at = 0;
  codes.step = phase_step(millihertz);
  codes.last = n_bits - 1;
  for (uint8_t i = 0; i < N_LEDS; i++) codes.leds |= (lights[i].brightness_percent > 0) << i;
  start(duration_ms, true);
}

void lights_dark(void) {
  ATOMIC_BLOCK(ATOMIC_FORCEON) {
    state = DARK;
    next_d = next_b = 0;
    DDRD &= ~LEDS_ON_D;
    DDRB &= ~LEDS_ON_B;
  }
}

void lights_host_is_alive(void) {
  ATOMIC_BLOCK(ATOMIC_FORCEON) { silence_left = SILENCE_TICKS; }
}

LightReport lights_report(void) {
  LightReport report;
  ATOMIC_BLOCK(ATOMIC_FORCEON) {
    report.now = now;
    report.onset = onset;
    report.state = state;
  }
  return report;
}
