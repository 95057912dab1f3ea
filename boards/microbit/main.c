// The host of firmware.wasm on a BBC micro:bit v1 with an AT modem on rings 0 and 1.
//
// The chip has one UART. It serves the modem, unless button A is held at reset: then it serves the
// console on the USB port, and nothing is sent until the next reset. There is none left for a GPS.
#include "board.h"
#include "firmware.h"
#include "settings.h"

enum { NOTICE_SURVEY_PROGRESS = 4, BATTERY_UNKNOWN = 255 };

static w2c_firmware firmware;
static bool serves_console;

void wasm_rt_trap(void) { board_reset(); }

// With a modem, the firmware never asks the host for a radio.
void w2c_host_transmit(struct w2c_host *host, u32 frame, u32 length, u32 hz, u32 sf, u32 width_hz, u32 dbm) {}
void w2c_host_listen(struct w2c_host *host, u32 delay_ms, u32 hz, u32 sf, u32 width_hz) {}

void w2c_host_readSlot(struct w2c_host *host, u32 slot, u32 to, u32 length) {
  flash_read(slot, wasm_rt_buffer(to, length), length);
}

u32 w2c_host_writeSlot(struct w2c_host *host, u32 slot, u32 from, u32 length) {
  return flash_write(slot, wasm_rt_buffer(from, length), length);
}

u32 w2c_host_setupByte(struct w2c_host *host, u32 index) {
  return index < sizeof SETUP_LINES ? (u8)SETUP_LINES[index] : 0;
}

void w2c_host_consoleWrite(struct w2c_host *host, u32 byte) {
  if (serves_console) uart_write((u8)byte);
}

void w2c_host_modemWrite(struct w2c_host *host, u32 byte) {
  if (!serves_console) uart_write((u8)byte);
}

void w2c_host_setLed(struct w2c_host *host, u32 lit) { show_status(lit); }

u32 w2c_host_batteryLevel(struct w2c_host *host) { return BATTERY_UNKNOWN; }

void w2c_host_notify(struct w2c_host *host, u32 notice, u32 sent, u32 planned) {
  // The first LED lights as the survey starts, and the last one with its last probe.
  if (notice == NOTICE_SURVEY_PROGRESS && planned > 0) show_progress(1 + sent * (PROGRESS_LEDS - 1) / planned);
}

static void type(const char *text) {
  while (*text) w2c_firmware_onConsoleByte(&firmware, board_now_ms(), (u8)*text++);
}

int main(void) {
  board_start();
  uint32_t seed = board_random();
  serves_console = buttons_down() == BUTTON_A;
  if (serves_console) show_console_mode();
  uart_start(serves_console);
  wasm2c_firmware_instantiate(&firmware, 0);
  w2c_firmware_start(&firmware, board_now_ms(), seed, true);
  if (START_AT_POWER_UP && !serves_console) type("start\n");

  for (uint32_t were_down = 0;;) {
    int byte = uart_read();
    uint32_t now_ms = board_now_ms();
    uint32_t down = serves_console ? 0 : buttons_down();
    if (down != were_down) w2c_firmware_onButtons(&firmware, now_ms, down);
    were_down = down;
    if (byte == NO_BYTE) {
      w2c_firmware_onTimer(&firmware, now_ms);
      board_sleep();
    } else if (serves_console) {
      w2c_firmware_onConsoleByte(&firmware, now_ms, (u32)byte);
    } else {
      w2c_firmware_onModemByte(&firmware, now_ms, (u32)byte);
    }
  }
}
