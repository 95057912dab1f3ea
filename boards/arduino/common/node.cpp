#include "node.h"

#include "firmware.h"
#include "settings.h"
#include "storage.h"

namespace chirpmeter {
namespace {

enum Buttons : uint32_t { kButtonOne = 1, kButtonTwo = 2, kBothButtons = 3 };

const uint32_t kBounceMs = 30;
const uint32_t kLongPressMs = 1000;
const uint32_t kVeryLongPressMs = 4000;
const uint32_t kBatteryUnknown = 255;
/** For each port and poll, so that a flood on one cannot make the radio miss a window. */
const int kBytesAtOnce = 16;

Board board;
w2c_firmware firmware;
uint32_t buttonsDown = 0;
uint32_t pressedAtMs = 0;

void setLed(bool lit) {
  if (board.ledPin != kNoPin) digitalWrite(board.ledPin, lit != board.ledLitWhenLow ? HIGH : LOW);
}

void setUpPins() {
  if (board.ledPin != kNoPin) pinMode(board.ledPin, OUTPUT);
  if (board.buttonOnePin != kNoPin) pinMode(board.buttonOnePin, INPUT_PULLUP);
  if (board.buttonTwoPin != kNoPin) pinMode(board.buttonTwoPin, INPUT_PULLUP);
  setLed(false);
}

bool isDown(int pin) { return pin != kNoPin && digitalRead(pin) == LOW; }

/** A lone button stands for button one, for button two when held a second, and for both after four. */
void onLoneButton(bool down) {
  const uint32_t heldMs = millis() - pressedAtMs;
  pressedAtMs = millis();
  if (down || heldMs < kBounceMs) return;
  const Buttons meant = heldMs >= kVeryLongPressMs ? kBothButtons : heldMs >= kLongPressMs ? kButtonTwo : kButtonOne;
  w2c_firmware_onButtons(&firmware, millis(), meant);
  w2c_firmware_onButtons(&firmware, millis(), 0);
}

void pollButtons() {
  const uint32_t down = isDown(board.buttonOnePin) * kButtonOne | isDown(board.buttonTwoPin) * kButtonTwo;
  if (down == buttonsDown) return;
  buttonsDown = down;
  if (board.buttonTwoPin == kNoPin) onLoneButton(down != 0);
  else w2c_firmware_onButtons(&firmware, millis(), down);
}

void pollPort(Stream *port, void (*onByte)(w2c_firmware *, u32, u32)) {
  for (int count = 0; port != nullptr && count < kBytesAtOnce && port->available() > 0; count++) {
    onByte(&firmware, millis(), port->read());
  }
}

void pollRadio() {
  if (board.radio == nullptr) return;
  const RadioEvent event =
      board.radio->poll(wasm_rt_buffer(w2c_firmware_frameBuffer(&firmware), Radio::kMaxFrameBytes));
  if (event.kind == RadioEvent::kWindowClosed) {
    w2c_firmware_onReceived(&firmware, millis(), event.length, event.snrDb);
  } else if (event.kind != RadioEvent::kNone) {
    w2c_firmware_onTransmitted(&firmware, millis(), event.kind == RadioEvent::kSent);
  }
}

__attribute__((noreturn)) void halt(const char *cause, int code) {
  for (uint32_t flash = 0;; flash++) {
    if (flash % 20 == 0 && board.console != nullptr) {
      board.console->print(cause);
      board.console->println(code);
    }
    setLed(flash % 2 == 0);
    delay(100);
  }
}

}  // namespace

void begin(const Board &described) {
  board = described;
  setUpPins();
  wasm2c_firmware_instantiate(&firmware, nullptr);
  w2c_firmware_start(&firmware, millis(), board.seed, board.modem != nullptr);
  for (const char *at = START_AT_POWER_UP ? "start\n" : ""; *at != '\0'; at++) {
    w2c_firmware_onConsoleByte(&firmware, millis(), *at);
  }
}

void poll() {
  pollRadio();
  pollPort(board.modem, w2c_firmware_onModemByte);
  pollPort(board.console, w2c_firmware_onConsoleByte);
  pollPort(board.gps, w2c_firmware_onGpsByte);
  pollButtons();
  w2c_firmware_onTimer(&firmware, millis());
}

void haltWithRadioError(const Board &described, int code) {
  board = described;
  setUpPins();
  halt("error: the radio did not start; check the choice of board. RadioLib's code: ", code);
}

// The module's imports. They have C linkage, so the namespace does not change their names.
extern "C" {

void wasm_rt_trap(void) { halt("error: the firmware trapped; reset the board. Seconds up: ", millis() / 1000); }

void w2c_host_transmit(w2c_host *, u32 frame, u32 length, u32 frequencyHz, u32 sf, u32 bandwidthHz, u32 dbm) {
  const Channel channel = {frequencyHz, sf, bandwidthHz};
  board.radio->transmit(wasm_rt_buffer(frame, length), length, channel, static_cast<int8_t>(dbm));
}

void w2c_host_listen(w2c_host *, u32 delayMs, u32 frequencyHz, u32 sf, u32 bandwidthHz) {
  const Channel channel = {frequencyHz, sf, bandwidthHz};
  board.radio->listen(delayMs, channel);
}

void w2c_host_readSlot(w2c_host *, u32 slot, u32 to, u32 length) {
  readSlot(slot, wasm_rt_buffer(to, length), length);
}

u32 w2c_host_writeSlot(w2c_host *, u32 slot, u32 from, u32 length) {
  return writeSlot(slot, wasm_rt_buffer(from, length), length);
}

u32 w2c_host_setupByte(w2c_host *, u32 index) {
  return index < sizeof SETUP_LINES ? static_cast<uint8_t>(SETUP_LINES[index]) : 0;
}

void w2c_host_consoleWrite(w2c_host *, u32 character) {
  if (board.console != nullptr) board.console->write(static_cast<uint8_t>(character));
}

void w2c_host_modemWrite(w2c_host *, u32 character) { board.modem->write(static_cast<uint8_t>(character)); }

void w2c_host_setLed(w2c_host *, u32 lit) { setLed(lit != 0); }

u32 w2c_host_batteryLevel(w2c_host *) { return kBatteryUnknown; }

void w2c_host_notify(w2c_host *, u32, u32, u32) {}

}  // extern "C"

}  // namespace chirpmeter
