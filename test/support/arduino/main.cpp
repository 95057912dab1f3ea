// Runs a sketch on a virtual clock, in step with board.ts. The argument lists the parts that are fitted.
// Orders come on standard input; events go to standard output, and "now" says that an order is done.
#include <RadioLib.h>
#include <stdlib.h>

#include <iostream>

Stream Serial, Serial1, Serial2;
SPIClass SPI;
Downlink downlink;

namespace {

/** millis() wraps ten seconds into every test. */
const uint32_t kFirstMillis = -10000;
const uint32_t kLongestSetupMs = 10000;

Stream *const ports[] = {&Serial, &Serial1, &Serial2};
std::string fitted;
uint32_t nowMs = 0, delayedMs = 0;
bool hasReported = false;
int modes[64], levels[64];
bool grounded[64];

std::string fromHex(const std::string &hex) {
  std::string bytes;
  for (size_t at = 0; at < hex.size(); at += 2) bytes += std::stoi(hex.substr(at, 2), nullptr, 16);
  return bytes;
}

void reportOutput() {
  for (int number = 0; number < 3; number++) {
    Stream &port = *ports[number];
    if (port.output.empty()) continue;
    report("serial " + std::to_string(number) + " " + std::to_string(port.baud) + " " + toHex(port.output));
    port.output.clear();
  }
}

void runFor(uint32_t ms) {
  for (hasReported = false; ms > 0 && !hasReported; ms--) {
    nowMs++;
    loop();
    reportOutput();
  }
}

void obey(const std::string &order) {
  uint32_t number;
  std::string hex;
  std::cin >> number;
  if (order == "run") {
    runFor(number);
  } else if (order == "reset") {
    delayedMs = 0;
    setup();
    reportOutput();
  } else if (order == "ground") {
    std::cin >> grounded[number];
  } else if (order == "serial") {
    std::cin >> hex;
    for (char byte : fromHex(hex)) ports[number]->input.push_back(byte);
  } else {
    std::cin >> downlink.frequencyHz >> downlink.sf >> downlink.bandwidthKhz >> hex;
    downlink.startMs = kFirstMillis + number;
    downlink.data = fromHex(hex);
  }
}

}  // namespace

uint32_t millis() { return kFirstMillis + nowMs; }
uint32_t micros() { return 1000 * millis(); }

/** A sketch that has halted never comes back from setup(). */
void delay(uint32_t ms) {
  nowMs += ms;
  reportOutput();
  if ((delayedMs += ms) > kLongestSetupMs) exit(0);
}

void pinMode(int pin, int mode) { modes[pin] = mode; }

void digitalWrite(int pin, int level) {
  if (modes[pin] == OUTPUT && level != levels[pin]) report("pin " + std::to_string(pin) + " " + std::to_string(level));
  levels[pin] = level;
}

int digitalRead(int pin) { return modes[pin] == INPUT_PULLUP && !grounded[pin]; }

bool isFitted(const char *part) { return fitted.find(part) != std::string::npos; }

void report(const std::string &event) {
  std::cout << event << '\n';
  hasReported = true;
}

std::string toHex(const std::string &bytes) {
  std::string hex;
  for (uint8_t byte : bytes) hex += {"0123456789abcdef"[byte >> 4], "0123456789abcdef"[byte & 15]};
  return hex;
}

int main(int, char **arguments) {
  fitted = arguments[1];
  for (std::string order; std::cin >> order;) {
    obey(order);
    std::cout << "now " << nowMs << std::endl;
  }
}
