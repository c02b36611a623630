# make                          the firmware; needs gcc-avr and avr-libc
# make upload PORT=/dev/ttyACM0 flash it; needs avrdude. An old Nano needs BAUD=57600
# make simulator                the simavr harness; needs gcc, libsimavr-dev and libelf-dev
BUILD ?= build
PORT ?= /dev/ttyACM0
BAUD ?= 115200

AVR_FLAGS = -mmcu=atmega328p -DF_CPU=16000000UL -Os -flto -Wall -Wextra
SOURCES = $(wildcard led_board/*.c)
SIMAVR_INCLUDE ?= /usr/include/simavr

firmware: $(BUILD)/led_board.hex
simulator: $(BUILD)/led_board.elf $(BUILD)/harness.so

$(BUILD)/led_board.elf: $(wildcard led_board/*) | $(BUILD)
	avr-gcc $(AVR_FLAGS) -o $@ $(SOURCES) -x c++ led_board/led_board.ino

$(BUILD)/led_board.hex: $(BUILD)/led_board.elf
	avr-objcopy -O ihex -R .eeprom $< $@
	avr-size $<

$(BUILD)/harness.so: simulator/harness.c | $(BUILD)
	$(CC) -O2 -Wall -Wextra -shared -fPIC -isystem $(SIMAVR_INCLUDE) -o $@ $< -lsimavr

$(BUILD):
	mkdir -p $@

upload: $(BUILD)/led_board.hex
	avrdude -p atmega328p -c arduino -P $(PORT) -b $(BAUD) -D -U flash:w:$<:i

clean:
	rm -f $(BUILD)/led_board.elf $(BUILD)/led_board.hex $(BUILD)/harness.so

.PHONY: firmware simulator upload clean
