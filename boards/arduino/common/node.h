// The host of firmware.wasm on any Arduino. A sketch describes its board, then calls begin and poll.
#ifndef CHIRPMETER_NODE_H
#define CHIRPMETER_NODE_H

#include <Arduino.h>

#include "radio.h"

namespace chirpmeter {

const int kNoPin = -1;

struct Board {
  Stream *console = nullptr;
  /** Give a radio, or the serial port of an AT modem. */
  Radio *radio = nullptr;
  Stream *modem = nullptr;
  Stream *gps = nullptr;
  int ledPin = kNoPin;
  bool ledLitWhenLow = false;
  /** Buttons close to ground. With only the first, the length of a press says what it means. */
  int buttonOnePin = kNoPin;
  int buttonTwoPin = kNoPin;
  /** For the choice of channels and of random waits. */
  uint32_t seed = 0;
};

void begin(const Board &board);

/** Call it often: a receive window opens on time only if nothing else takes over 10 ms. */
void poll();

/** Never returns: flashes the LED, and keeps saying on the console why the radio did not start. */
void haltWithRadioError(const Board &board, int code);

}  // namespace chirpmeter

#endif
