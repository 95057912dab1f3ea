// Chirpmeter test node for the LilyGO T-Beam 1.x, with an SX1276 or an SX1262. Keys and plan are in settings.h.
// The middle button starts a survey; held for a second it sends one frame, for four it changes the mode.
#include <RadioLib.h>
#include <SPI.h>
#include <Wire.h>

#include "node.h"
#include "radiolib-radio.h"
#include "t-beam-power.h"

const uint32_t kRailsSettleMs = 100;

Module sx1276Wiring(/* NSS */ 18, /* DIO0 */ 26, /* reset */ 23, /* DIO1 */ 33, SPI);
Module sx1262Wiring(/* NSS */ 18, /* DIO1 */ 33, /* reset */ 23, /* BUSY */ 32, SPI);
SX1276 sx1276(&sx1276Wiring);
SX1262 sx1262(&sx1262Wiring);
chirpmeter::RadioLibRadio radio;

void setup() {
  Serial.begin(115200);
  Wire.begin(/* SDA */ 21, /* SCL */ 22);
  chirpmeter::TBeamPower(Wire).switchOnRadioAndGps();
  delay(kRailsSettleMs);
  Serial1.begin(9600, SERIAL_8N1, /* RX */ 34, /* TX */ 12);
  SPI.begin(/* SCK */ 5, /* MISO */ 19, /* MOSI */ 27);

  chirpmeter::Board board;
  board.console = &Serial;
  board.radio = &radio;
  board.gps = &Serial1;
  board.ledPin = 4;
  board.ledLitWhenLow = true;
  board.buttonOnePin = 38;

  int16_t status = radio.begin(sx1276);
  if (status == RADIOLIB_ERR_CHIP_NOT_FOUND) status = radio.begin(sx1262);
  if (status != RADIOLIB_ERR_NONE) chirpmeter::haltWithRadioError(board, status);
  board.seed = radio.randomSeed();
  chirpmeter::begin(board);
}

void loop() { chirpmeter::poll(); }
