// What the node needs of a LoRa radio. No call waits for the air.
#ifndef CHIRPMETER_RADIO_H
#define CHIRPMETER_RADIO_H

#include <stdint.h>

namespace chirpmeter {

struct Channel {
  uint32_t frequencyHz;
  uint32_t sf;
  uint32_t bandwidthHz;
};

struct RadioEvent {
  enum Kind { kNone, kSent, kNotSent, kWindowClosed };
  Kind kind;
  /** Of the frame that the window brought; 0 when it was empty. */
  uint8_t length;
  int8_t snrDb;
};

class Radio {
 public:
  static const uint32_t kMaxFrameBytes = 255;

  /** Ends in kSent or kNotSent. */
  virtual void transmit(uint8_t *frame, uint32_t length, const Channel &channel, int8_t powerDbm) = 0;
  /** For a downlink that begins `delayMs` after the end of the last uplink. Ends in kWindowClosed. */
  virtual void listen(uint32_t delayMs, const Channel &channel) = 0;
  /** A received frame is put in `frame`, which has room for kMaxFrameBytes. */
  virtual RadioEvent poll(uint8_t *frame) = 0;

 protected:
  ~Radio() {}
};

}  // namespace chirpmeter

#endif
