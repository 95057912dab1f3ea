// Chirpmeter test node for the Seeeduino LoRaWAN. Keys and plan are in settings.h.
// Buttons one and two go from D5 and D6 to ground. The console is the USB port.
#include "node.h"

void setup() {
  Serial.begin(115200);
  Serial1.begin(9600);
  Serial2.begin(9600);

  chirpmeter::Board board;
  board.console = &Serial;
  board.modem = &Serial1;
  board.gps = &Serial2;
  board.ledPin = 13;
  board.buttonOnePin = 5;
  board.buttonTwoPin = 6;
  board.seed = analogRead(A0) << 16 ^ micros();
  chirpmeter::begin(board);
}

void loop() { chirpmeter::poll(); }
