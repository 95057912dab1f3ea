#include "board.h"

#include "nrf51.h"

enum {
  PIN_RING_0 = 3,
  PIN_RING_1 = 2,
  PIN_USB_TX = 24,
  PIN_USB_RX = 25,
  PIN_BUTTON_A = 17,
  PIN_BUTTON_B = 26,
  PIN_LED_ROW_1 = 13,
};

// Every LED in use is on the first of the matrix's three electrical rows, so none needs multiplexing.
// A low column lights its LED. Columns 8 to 4 are the fourth line of the display, left to right.
#define COLUMN(n) (1u << (3 + (n)))
#define ALL_COLUMNS (COLUMN(10) - COLUMN(1))
#define TOP_LEFT COLUMN(1)
#define TOP_MIDDLE COLUMN(2)
#define PROGRESS_BAR(leds) (COLUMN(9) - COLUMN(9 - (leds)))

enum { CC_WAKE, CC_NOW };
#define WAKE_EVERY_US 4000

/** A power of two. Holds what arrives at 9600 baud while the longest event is handled. */
#define RECEIVED_BYTES 128
static volatile uint8_t received[RECEIVED_BYTES];
static volatile uint8_t received_in, received_out;

/** The linker script keeps these pages out of the image. */
extern volatile uint32_t slot_pages[2][FLASH_PAGE_BYTES / 4];

void timer_interrupt(void) {
  TIMER_TASKS_CAPTURE(CC_WAKE) = 1;
  TIMER_CC(CC_WAKE) += WAKE_EVERY_US;
  // Last, since the capture made the register equal to the counter, which raises the event again.
  TIMER_EVENTS_COMPARE(CC_WAKE) = 0;
}

void board_start(void) {
  GPIO_PIN_CNF(PIN_BUTTON_A) = GPIO_INPUT_PULLED_UP;
  GPIO_PIN_CNF(PIN_BUTTON_B) = GPIO_INPUT_PULLED_UP;
  GPIO_OUTSET = ALL_COLUMNS | 1u << PIN_LED_ROW_1;
  GPIO_DIRSET = ALL_COLUMNS | 1u << PIN_LED_ROW_1;

  // The internal oscillator is too loose for a UART, or for the duty cycle.
  CLOCK_TASKS_HFCLKSTART = 1;
  while (!CLOCK_EVENTS_HFCLKSTARTED) continue;

  TIMER_BITMODE = TIMER_32_BITS;
  TIMER_PRESCALER = TIMER_1_MHZ;
  TIMER_CC(CC_WAKE) = WAKE_EVERY_US;
  TIMER_INTENSET = TIMER_INT_COMPARE(CC_WAKE);
  TIMER_TASKS_START = 1;
  NVIC_ISER = 1u << TIMER_IRQ | 1u << UART_IRQ;
}

void board_reset(void) {
  SCB_AIRCR = SCB_SYSTEM_RESET;
  for (;;) continue;
}

void board_sleep(void) { __asm__ volatile("wfi"); }

uint32_t board_now_ms(void) {
  static uint32_t now_ms;
  TIMER_TASKS_CAPTURE(CC_NOW) = 1;
  // Both sides wrap at 2^32 microseconds, so their difference stays right.
  now_ms += (TIMER_CC(CC_NOW) - now_ms * 1000) / 1000;
  return now_ms;
}

uint32_t board_random(void) {
  uint32_t random = 0;
  RNG_TASKS_START = 1;
  for (int i = 0; i < 4; i++) {
    while (!RNG_EVENTS_VALRDY) continue;
    random = random << 8 | RNG_VALUE;
    RNG_EVENTS_VALRDY = 0;
  }
  RNG_TASKS_STOP = 1;
  return random;
}

uint32_t buttons_down(void) {
  uint32_t low = ~GPIO_IN;
  return (low >> PIN_BUTTON_A & 1) * BUTTON_A | (low >> PIN_BUTTON_B & 1) * BUTTON_B;
}

void show_status(bool lit) {
  if (lit) GPIO_OUTCLR = TOP_MIDDLE;
  else GPIO_OUTSET = TOP_MIDDLE;
}

void show_console_mode(void) { GPIO_OUTCLR = TOP_LEFT; }

void show_progress(uint32_t leds) {
  GPIO_OUTSET = PROGRESS_BAR(PROGRESS_LEDS);
  GPIO_OUTCLR = PROGRESS_BAR(leds);
}

void uart_start(bool to_usb) {
  uint32_t tx = to_usb ? PIN_USB_TX : PIN_RING_0;
  uint32_t rx = to_usb ? PIN_USB_RX : PIN_RING_1;
  GPIO_OUTSET = 1u << tx;
  GPIO_DIRSET = 1u << tx;
  GPIO_PIN_CNF(rx) = GPIO_INPUT_PULLED_UP;
  UART_PSELTXD = tx;
  UART_PSELRXD = rx;
  UART_BAUDRATE = to_usb ? UART_115200_BAUD : UART_9600_BAUD;
  UART_ENABLE = UART_ENABLED;
  UART_INTENSET = UART_INT_RXDRDY;
  UART_TASKS_STARTTX = 1;
  UART_TASKS_STARTRX = 1;
}

void uart_write(uint8_t byte) {
  UART_EVENTS_TXDRDY = 0;
  UART_TXD = byte;
  while (!UART_EVENTS_TXDRDY) continue;
}

void uart_interrupt(void) {
  while (UART_EVENTS_RXDRDY) {
    if ((uint8_t)(received_in - received_out) == RECEIVED_BYTES) {
      // The UART's own queue holds the next few bytes until uart_read makes room.
      UART_INTENCLR = UART_INT_RXDRDY;
      return;
    }
    UART_EVENTS_RXDRDY = 0;
    received[received_in % RECEIVED_BYTES] = (uint8_t)UART_RXD;
    received_in++;
  }
}

int uart_read(void) {
  if (received_in == received_out) return NO_BYTE;
  int byte = received[received_out % RECEIVED_BYTES];
  received_out++;
  UART_INTENSET = UART_INT_RXDRDY;
  return byte;
}

void flash_read(uint32_t slot, uint8_t *to, uint32_t length) {
  for (uint32_t i = 0; i < length; i++) to[i] = ((volatile uint8_t *)slot_pages[slot])[i];
}

static void wait_for_flash(void) {
  while (!NVMC_READY) continue;
}

bool flash_write(uint32_t slot, const uint8_t *from, uint32_t length) {
  volatile uint32_t *page = slot_pages[slot];
  bool intact = true;
  NVMC_CONFIG = NVMC_ERASE;
  NVMC_ERASEPAGE = (uint32_t)page;
  wait_for_flash();
  NVMC_CONFIG = NVMC_WRITE;
  for (uint32_t at = 0; at < length; at += 4) {
    uint32_t word = 0;
    for (uint32_t i = 0; i < 4 && at + i < length; i++) word |= (uint32_t)from[at + i] << 8 * i;
    page[at / 4] = word;
    wait_for_flash();
    intact &= page[at / 4] == word;
  }
  NVMC_CONFIG = NVMC_READ_ONLY;
  return intact;
}
