// Any LoRa radio of RadioLib 7 as the node's radio. Its flags are polled over SPI, so no interrupt
// pin has to be wired.
#ifndef CHIRPMETER_RADIOLIB_RADIO_H
#define CHIRPMETER_RADIOLIB_RADIO_H

#include <RadioLib.h>

#include "radio.h"

namespace chirpmeter {

class RadioLibRadio : public Radio {
 public:
  /** These start the chip with LoRaWAN's settings, and return RadioLib's status. */
  int16_t begin(SX1276 &chip);
  /** For a chip with a 1.8 V TCXO on DIO3 and its antenna switch on DIO2. */
  int16_t begin(SX1262 &chip);
  /** For any other chip, already started in LoRa mode with a payload CRC. */
  int16_t adopt(PhysicalLayer &chip);

  /** From radio noise. */
  uint32_t randomSeed();

  void transmit(uint8_t *frame, uint32_t length, const Channel &channel, int8_t powerDbm) override;
  void listen(uint32_t delayMs, const Channel &channel) override;
  RadioEvent poll(uint8_t *frame) override;

 private:
  enum State { kIdle, kSending, kRefusedToSend, kBeforeWindow, kInWindow, kNoWindow };

  bool tune(const Channel &channel, bool downlink);
  void enter(State state, uint32_t limitMs);
  bool isOverdue() const;
  RadioEvent finish(RadioEvent::Kind kind);
  RadioEvent pollSending();
  void openWindow();
  RadioEvent pollWindow(uint8_t *frame);

  PhysicalLayer *chip_ = nullptr;
  State state_ = kIdle;
  uint32_t enteredAtMs_ = 0;
  uint32_t limitMs_ = 0;
  uint32_t uplinkEndMs_ = 0;
};

}  // namespace chirpmeter

#endif
