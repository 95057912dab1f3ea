// A stand-in that only remembers its pins.
#pragma once

#include <Arduino.h>

#define NRF_SPIM2 2

class SPIClass {
 public:
  std::string pins = "default";
  bool begun = false;

  SPIClass() {}
  SPIClass(int, uint8_t miso, uint8_t sck, uint8_t mosi) { choose(sck, miso, mosi); }
  void begin() { begun = true; }
  void begin(int8_t sck, int8_t miso, int8_t mosi) {
    choose(sck, miso, mosi);
    begin();
  }

 private:
  void choose(int sck, int miso, int mosi) {
    pins = std::to_string(sck) + "," + std::to_string(miso) + "," + std::to_string(mosi);
  }
};

extern SPIClass SPI;
