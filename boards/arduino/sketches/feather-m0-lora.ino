// Chirpmeter test node for the Adafruit Feather M0 with an RFM95. Keys and plan are in settings.h.
// Buttons one and two go from pins 11 and 12 to ground. A GPS FeatherWing is used if fitted.
#include <RadioLib.h>

#include "node.h"
#include "radiolib-radio.h"

Module wiring(/* NSS */ 8, /* DIO0 */ 3, /* reset */ 4, /* DIO1 */ RADIOLIB_NC);
SX1276 chip(&wiring);
chirpmeter::RadioLibRadio radio;

void setup() {
  Serial.begin(115200);
  Serial1.begin(9600);

  chirpmeter::Board board;
  board.console = &Serial;
  board.radio = &radio;
  board.gps = &Serial1;
  board.ledPin = 13;
  board.buttonOnePin = 11;
  board.buttonTwoPin = 12;

  const int16_t status = radio.begin(chip);
  if (status != RADIOLIB_ERR_NONE) chirpmeter::haltWithRadioError(board, status);
  board.seed = radio.randomSeed();
  chirpmeter::begin(board);
}

void loop() { chirpmeter::poll(); }
