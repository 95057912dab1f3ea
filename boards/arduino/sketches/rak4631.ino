// Chirpmeter test node for the RAKwireless RAK4631. Keys and plan are in settings.h.
// The board has no button of its own. One from AIN1 to ground starts a survey; held for a second it
// sends one frame, for four it changes the mode. A GPS module on the UART of slot A is used if fitted.
#include <Adafruit_TinyUSB.h>
#include <RadioLib.h>
#include <SPI.h>

#include "node.h"
#include "radiolib-radio.h"

const int kRadioPowerPin = 37;

// The core's own SPI goes to the module slots. The radio is on pins of its own.
SPIClass radioSpi(NRF_SPIM2, /* MISO */ 45, /* SCK */ 43, /* MOSI */ 44);
Module wiring(/* NSS */ 42, /* DIO1 */ 47, /* reset */ 38, /* BUSY */ 46, radioSpi);
SX1262 chip(&wiring);
chirpmeter::RadioLibRadio radio;

void switchOn(int pin) {
  pinMode(pin, OUTPUT);
  digitalWrite(pin, HIGH);
}

void setup() {
  switchOn(kRadioPowerPin);
  switchOn(WB_IO2);  // the slots' supply
  Serial.begin(115200);
  Serial1.begin(9600);
  radioSpi.begin();

  chirpmeter::Board board;
  board.console = &Serial;
  board.radio = &radio;
  board.gps = &Serial1;
  board.ledPin = LED_GREEN;
  board.buttonOnePin = WB_A1;

  const int16_t status = radio.begin(chip);
  if (status != RADIOLIB_ERR_NONE) chirpmeter::haltWithRadioError(board, status);
  board.seed = radio.randomSeed();
  chirpmeter::begin(board);
}

void loop() { chirpmeter::poll(); }
