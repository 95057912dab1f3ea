// A stand-in for the parts of an Arduino core that the sketches use. main.cpp has its clock and its pins.
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <deque>
#include <string>

#include "flash-controllers.h"

#define LOW 0
#define HIGH 1
#define INPUT_PULLUP 2
#define OUTPUT 3
#define SERIAL_8N1 0x800001c
#define A0 14
#define LED_GREEN 35
#define WB_A1 31
#define WB_IO2 34

uint32_t millis();
uint32_t micros();
void delay(uint32_t ms);
void pinMode(int pin, int mode);
void digitalWrite(int pin, int level);
int digitalRead(int pin);
inline int analogRead(int) { return 512; }

void setup();
void loop();

class Stream {
 public:
  /** A port that was never begun neither sends nor receives. */
  unsigned long baud = 0;
  std::deque<uint8_t> input;
  std::string output;

  void begin(unsigned long rate, uint32_t = SERIAL_8N1, int8_t = -1, int8_t = -1) { baud = rate; }
  int available() { return baud == 0 ? 0 : input.size(); }
  int read() {
    const int byte = input.front();
    input.pop_front();
    return byte;
  }
  void write(uint8_t byte) { print(std::string(1, byte)); }
  void print(const std::string &text) { output += baud == 0 ? "" : text; }
  void println(int number) { print(std::to_string(number) + "\r\n"); }
};

extern Stream Serial, Serial1, Serial2;

/** What the test has fitted to the board, such as "SX1276 AXP192". */
bool isFitted(const char *part);
/** Tells the test something at once, and ends the stretch of time that it asked for. */
void report(const std::string &event);
std::string toHex(const std::string &bytes);
