// From version 1.0 a T-Beam feeds its radio and GPS through a power chip: an AXP192, or from 1.2 an AXP2101.
#ifndef CHIRPMETER_T_BEAM_POWER_H
#define CHIRPMETER_T_BEAM_POWER_H

#include <Wire.h>

namespace chirpmeter {

class TBeamPower {
 public:
  explicit TBeamPower(TwoWire &bus) : bus_(bus) {}

  /** Puts 3.3 V on both rails and leaves the others, one of which feeds the processor, as they are. */
  void switchOnRadioAndGps() {
    const int chip = readRegister(kChipId);
    if (chip == kAxp192) {
      writeRegister(kAxp192Ldo2And3Volts, kAxp192BothAt3v3);
      writeRegister(kAxp192Outputs, readRegister(kAxp192Outputs) | kAxp192Ldo2And3);
    } else if (chip == kAxp2101) {
      writeRegister(kAxp2101Aldo2Volts, kAxp2101At3v3);
      writeRegister(kAxp2101Aldo3Volts, kAxp2101At3v3);
      writeRegister(kAxp2101Outputs, readRegister(kAxp2101Outputs) | kAxp2101Aldo2And3);
    }
  }

 private:
  enum : uint8_t {
    kAddress = 0x34,
    kChipId = 0x03,
    kAxp192 = 0x03,
    kAxp192Outputs = 0x12,
    kAxp192Ldo2And3 = 0x0c,
    kAxp192Ldo2And3Volts = 0x28,
    kAxp192BothAt3v3 = 0xff,
    kAxp2101 = 0x4a,
    kAxp2101Outputs = 0x90,
    kAxp2101Aldo2And3 = 0x06,
    kAxp2101Aldo2Volts = 0x93,
    kAxp2101Aldo3Volts = 0x94,
    kAxp2101At3v3 = (3300 - 500) / 100,
  };

  /** -1 when nothing answers. */
  int readRegister(uint8_t number) {
    bus_.beginTransmission(static_cast<uint8_t>(kAddress));
    bus_.write(number);
    if (bus_.endTransmission() != 0) return -1;
    bus_.requestFrom(static_cast<uint8_t>(kAddress), static_cast<uint8_t>(1));
    return bus_.read();
  }

  /** A negative value comes from a read that failed, and is not written. */
  void writeRegister(uint8_t number, int value) {
    if (value < 0) return;
    bus_.beginTransmission(static_cast<uint8_t>(kAddress));
    bus_.write(number);
    bus_.write(static_cast<uint8_t>(value));
    bus_.endTransmission();
  }

  TwoWire &bus_;
};

}  // namespace chirpmeter

#endif
