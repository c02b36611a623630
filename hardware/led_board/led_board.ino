// bci-robot's LED board, for an Arduino Uno or Nano (ATmega328P, 16 MHz).
// Wiring, protocol and the seizure warning: docs/using/led-board.md.
//
// The firmware takes all three timers and the UART, so millis(), delay() and Serial are not there.

extern "C" {
#include "commands.h"
}

void setup() { commands_begin(); }

void loop() { commands_serve(); }

#ifndef ARDUINO  // `make` builds without the Arduino core
int main() {
  setup();
  for (;;) loop();
}
#endif
