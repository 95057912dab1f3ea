// Chirpmeter test node for the LilyGO TTGO LoRa32 V2.1 (1.6). Keys and plan are in settings.h.
// The board has no button of its own: buttons one and two go from GPIO 4 and 13 to ground.
#include <RadioLib.h>
#include <SPI.h>

#include "node.h"
#include "radiolib-radio.h"

Module wiring(/* NSS */ 18, /* DIO0 */ 26, /* reset */ 23, /* DIO1 */ 33, SPI);
SX1276 chip(&wiring);
chirpmeter::RadioLibRadio radio;

void setup() {
  Serial.begin(115200);
  SPI.begin(/* SCK */ 5, /* MISO */ 19, /* MOSI */ 27);

  chirpmeter::Board board;
  board.console = &Serial;
  board.radio = &radio;
  board.ledPin = 25;
  board.buttonOnePin = 4;
  board.buttonTwoPin = 13;

  const int16_t status = radio.begin(chip);
  if (status != RADIOLIB_ERR_NONE) chirpmeter::haltWithRadioError(board, status);
  board.seed = radio.randomSeed();
  chirpmeter::begin(board);
}

void loop() { chirpmeter::poll(); }
