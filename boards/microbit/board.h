// The parts of a BBC micro:bit v1 that a test node needs.
#ifndef CHIRPMETER_BOARD_H
#define CHIRPMETER_BOARD_H

#include <stdbool.h>
#include <stdint.h>

enum { BUTTON_A = 1, BUTTON_B = 2, PROGRESS_LEDS = 5, NO_BYTE = -1 };

void board_start(void);
__attribute__((noreturn)) void board_reset(void);
/** Returns when a byte arrives, or within a few milliseconds. */
void board_sleep(void);
/** Must be called at least once an hour. */
uint32_t board_now_ms(void);
uint32_t board_random(void);

uint32_t buttons_down(void);
void show_status(bool lit);
void show_console_mode(void);
void show_progress(uint32_t leds);

/** The one UART goes either to the USB port or to the modem. */
void uart_start(bool to_usb);
void uart_write(uint8_t byte);
int uart_read(void);

/** Two pages, each erased and written alone, so a power cut can spoil only the one being written. */
void flash_read(uint32_t slot, uint8_t *to, uint32_t length);
bool flash_write(uint32_t slot, const uint8_t *from, uint32_t length);

void uart_interrupt(void);
void timer_interrupt(void);

#endif
