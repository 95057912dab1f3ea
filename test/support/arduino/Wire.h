// A stand-in for an I2C bus with a T-Beam's power chip on it.
#pragma once

#include <Arduino.h>

#include <vector>

class TwoWire {
 public:
  void begin(int sda, int scl) {
    onRightPins_ = sda == 21 && scl == 22;
    registers_[0x03] = isFitted("AXP192") ? 0x03 : 0x4a;
    // The processor's own rail is on, and has to stay so.
    registers_[0x12] = 0x02;
  }
  void beginTransmission(uint8_t address) {
    answers_ = onRightPins_ && address == 0x34 && (isFitted("AXP192") || isFitted("AXP2101"));
    sent_.clear();
  }
  void write(uint8_t byte) { sent_.push_back(byte); }
  uint8_t endTransmission() {
    if (!answers_) return 2;
    if (sent_.size() == 2) {
      registers_[sent_[0]] = sent_[1];
      report("i2c " + toHex(std::string(sent_.begin(), sent_.end())));
    }
    return 0;
  }
  void requestFrom(uint8_t, uint8_t) {}
  int read() { return registers_[sent_[0]]; }

 private:
  bool onRightPins_ = false, answers_ = false;
  uint8_t registers_[256] = {};
  std::vector<uint8_t> sent_;
};

static TwoWire Wire;
