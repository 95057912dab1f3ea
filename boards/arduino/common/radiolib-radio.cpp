#include "radiolib-radio.h"

namespace chirpmeter {
namespace {

const uint8_t kPublicSyncWord = 0x34;
const uint8_t kPreambleSymbols = 8;
const uint8_t kCodingRate = 5;
/** What the chip starts with. Every frame sets its own. */
const float kFirstMegahertz = 868.1f;
const float kFirstKilohertz = 125.0f;
const uint8_t kFirstSf = 7;
const int8_t kFirstDbm = 2;
const float kTcxoVolts = 1.8f;
/** RadioLib's own limit of 60 mA would throttle the amplifier, and the survey would measure that. */
const uint8_t kSx1276LimitMa = 120;
const float kSx1262LimitMa = 140.0f;

/** A window opens this early and stays this much longer, for the clocks and a slow loop. */
const uint32_t kWindowMarginMs = 20;
/** Beyond the airtime, before a chip that reports nothing is given up on. */
const uint32_t kPatienceMs = 200;

const RadioEvent kNothing = {RadioEvent::kNone, 0, 0};

bool ok(int16_t status) { return status == RADIOLIB_ERR_NONE; }

}  // namespace

int16_t RadioLibRadio::begin(SX1276 &chip) {
  int16_t status =
      chip.begin(kFirstMegahertz, kFirstKilohertz, kFirstSf, kCodingRate, kPublicSyncWord, kFirstDbm, kPreambleSymbols);
  if (ok(status)) status = chip.setCurrentLimit(kSx1276LimitMa);
  return ok(status) ? adopt(chip) : status;
}

int16_t RadioLibRadio::begin(SX1262 &chip) {
  int16_t status = chip.begin(kFirstMegahertz, kFirstKilohertz, kFirstSf, kCodingRate, kPublicSyncWord, kFirstDbm,
                              kPreambleSymbols, kTcxoVolts);
  if (ok(status)) status = chip.setDio2AsRfSwitch(true);
  if (ok(status)) status = chip.setCurrentLimit(kSx1262LimitMa);
  return ok(status) ? adopt(chip) : status;
}

int16_t RadioLibRadio::adopt(PhysicalLayer &chip) {
  chip_ = &chip;
  uint8_t syncWord = kPublicSyncWord;
  const int16_t status = chip.setSyncWord(&syncWord, 1);
  return ok(status) ? chip.setPreambleLength(kPreambleSymbols) : status;
}

uint32_t RadioLibRadio::randomSeed() {
  uint32_t seed = 0;
  for (int i = 0; i < 4; i++) seed = seed << 8 | chip_->randomByte();
  return seed;
}

bool RadioLibRadio::tune(const Channel &channel, bool downlink) {
  DataRate_t rate = {};
  rate.lora.spreadingFactor = channel.sf;
  rate.lora.bandwidth = channel.bandwidthHz / 1000;
  rate.lora.codingRate = kCodingRate;
  return ok(chip_->standby()) && ok(chip_->setDataRate(rate)) &&
         ok(chip_->setFrequency(channel.frequencyHz / 1e6)) && ok(chip_->invertIQ(downlink));
}

void RadioLibRadio::enter(State state, uint32_t limitMs) {
  state_ = state;
  enteredAtMs_ = millis();
  limitMs_ = limitMs;
}

bool RadioLibRadio::isOverdue() const { return static_cast<uint32_t>(millis() - enteredAtMs_) >= limitMs_; }

RadioEvent RadioLibRadio::finish(RadioEvent::Kind kind) {
  chip_->standby();
  state_ = kIdle;
  return {kind, 0, 0};
}

void RadioLibRadio::transmit(uint8_t *frame, uint32_t length, const Channel &channel, int8_t powerDbm) {
  // This only clips the power to what the chip can give.
  chip_->checkOutputPower(powerDbm, &powerDbm);
  if (!tune(channel, false) || !ok(chip_->setOutputPower(powerDbm))) return enter(kRefusedToSend, 0);
  const uint32_t airtimeMs = chip_->getTimeOnAir(length) / 1000;
  enter(ok(chip_->startTransmit(frame, length)) ? kSending : kRefusedToSend, airtimeMs + kPatienceMs);
}

void RadioLibRadio::listen(uint32_t delayMs, const Channel &channel) {
  const bool tuned = tune(channel, true);
  const uint32_t sinceUplinkMs = millis() - uplinkEndMs_;
  if (!tuned || sinceUplinkMs > delayMs) return enter(kNoWindow, 0);
  const uint32_t untilWindowMs = delayMs - sinceUplinkMs;
  enter(kBeforeWindow, untilWindowMs > kWindowMarginMs ? untilWindowMs - kWindowMarginMs : 0);
}

RadioEvent RadioLibRadio::pollSending() {
  const bool sent = chip_->checkIrq(RADIOLIB_IRQ_TX_DONE) > 0;
  if (!sent && !isOverdue()) return kNothing;
  uplinkEndMs_ = millis();
  chip_->finishTransmit();
  return finish(sent ? RadioEvent::kSent : RadioEvent::kNotSent);
}

void RadioLibRadio::openWindow() {
  // An SX126x stops its timer only at the header, and an empty frame is a preamble and a header.
  const uint32_t searchUs = chip_->getTimeOnAir(0) + 2 * kWindowMarginMs * 1000;
  const uint32_t longestMs = (searchUs + chip_->getTimeOnAir(kMaxFrameBytes)) / 1000;
  const int16_t status = chip_->startReceive(chip_->calculateRxTimeout(searchUs), RADIOLIB_IRQ_RX_DEFAULT_FLAGS,
                                             RADIOLIB_IRQ_RX_DEFAULT_MASK, 0);
  enter(ok(status) ? kInWindow : kNoWindow, longestMs + kPatienceMs);
}

RadioEvent RadioLibRadio::pollWindow(uint8_t *frame) {
  if (chip_->checkIrq(RADIOLIB_IRQ_RX_DONE) <= 0) {
    const bool empty = chip_->checkIrq(RADIOLIB_IRQ_TIMEOUT) > 0 || chip_->checkIrq(RADIOLIB_IRQ_HEADER_ERR) > 0;
    return empty || isOverdue() ? finish(RadioEvent::kWindowClosed) : kNothing;
  }
  RadioEvent event = finish(RadioEvent::kWindowClosed);
  const size_t length = chip_->getPacketLength();
  if (length == 0 || length > kMaxFrameBytes) return event;
  event.snrDb = static_cast<int8_t>(chip_->getSNR());
  // Downlinks have no CRC, which an SX127x reports as a damaged header. The MIC is their check.
  const int16_t status = chip_->readData(frame, length);
  if (ok(status) || status == RADIOLIB_ERR_LORA_HEADER_DAMAGED) event.length = length;
  return event;
}

RadioEvent RadioLibRadio::poll(uint8_t *frame) {
  if (state_ == kBeforeWindow && isOverdue()) openWindow();
  switch (state_) {
    case kSending: return pollSending();
    case kRefusedToSend: return finish(RadioEvent::kNotSent);
    case kInWindow: return pollWindow(frame);
    case kNoWindow: return finish(RadioEvent::kWindowClosed);
    default: return kNothing;
  }
}

}  // namespace chirpmeter
