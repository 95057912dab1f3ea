// Chirpmeter test node for the Heltec WiFi LoRa 32 V3. Keys and plan are in settings.h.
// The PRG button starts a survey; held for a second it sends one frame, for four it changes the mode.
#include <RadioLib.h>
#include <SPI.h>

#include "node.h"
#include "radiolib-radio.h"

Module wiring(/* NSS */ 8, /* DIO1 */ 14, /* reset */ 12, /* BUSY */ 13, SPI);
SX1262 chip(&wiring);
chirpmeter::RadioLibRadio radio;

void setup() {
  Serial.begin(115200);
  SPI.begin(/* SCK */ 9, /* MISO */ 11, /* MOSI */ 10);

  chirpmeter::Board board;
  board.console = &Serial;
  board.radio = &radio;
  board.ledPin = 35;
  board.buttonOnePin = 0;

  const int16_t status = radio.begin(chip);
  if (status != RADIOLIB_ERR_NONE) chirpmeter::haltWithRadioError(board, status);
  board.seed = radio.randomSeed();
  chirpmeter::begin(board);
}

void loop() { chirpmeter::poll(); }
