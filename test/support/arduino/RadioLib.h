// A stand-in for RadioLib 7 and the chips behind it, with the habits that an adapter must allow for:
// timeouts in each chip's own units, limits on power, and the SX127x's complaint about a missing CRC.
#pragma once

#include <SPI.h>
#include <math.h>

#define RADIOLIB_NC 0xffffffff
#define RADIOLIB_ERR_NONE 0
#define RADIOLIB_ERR_CHIP_NOT_FOUND (-2)
#define RADIOLIB_ERR_INVALID_OUTPUT_POWER (-13)
#define RADIOLIB_ERR_LORA_HEADER_DAMAGED (-24)
#define RADIOLIB_IRQ_RX_DEFAULT_FLAGS 1
#define RADIOLIB_IRQ_RX_DEFAULT_MASK 1

enum RadioLibIrqType_t { RADIOLIB_IRQ_TX_DONE, RADIOLIB_IRQ_RX_DONE, RADIOLIB_IRQ_HEADER_ERR, RADIOLIB_IRQ_TIMEOUT };

union DataRate_t {
  struct {
    uint8_t spreadingFactor;
    float bandwidth;
    uint8_t codingRate;
  } lora;
};

/** The downlink that the test has put on air. */
extern struct Downlink {
  uint32_t startMs;
  double frequencyHz;
  int sf, bandwidthKhz;
  std::string data;
} downlink;

struct Module {
  Module(int cs, int irq, int reset, int gpio) : Module(cs, irq, reset, gpio, SPI) { beginsSpi = true; }
  Module(int cs, int irq, int reset, int gpio, SPIClass &spi) : pins{cs, irq, reset, gpio}, spi(spi) {}
  int pins[4];
  SPIClass &spi;
  bool beginsSpi = false;
};

class PhysicalLayer {
 public:
  int16_t standby() { return set(mode_, kStandby); }
  int16_t setFrequency(float megahertz) { return set(frequencyHz_, megahertz * 1e6); }
  int16_t setDataRate(DataRate_t rate) { return set(rate_, rate); }
  int16_t setPreambleLength(size_t symbols) { return set(preamble_, symbols); }
  int16_t setSyncWord(uint8_t *word, size_t) { return set(syncWord_, *word); }
  int16_t invertIQ(bool inverted) { return set(invertedIq_, inverted); }
  uint8_t randomByte() { return 0x5a; }

  int16_t checkOutputPower(int8_t dbm, int8_t *clipped) {
    *clipped = isSx127x_ && dbm != 20 ? fmax(2, fmin(17, dbm)) : dbm;
    return *clipped == dbm ? 0 : RADIOLIB_ERR_INVALID_OUTPUT_POWER;
  }
  int16_t setOutputPower(int8_t dbm) { return checkOutputPower(dbm, &powerDbm_); }

  uint32_t getTimeOnAir(size_t bytes) {
    const int sf = rate_.lora.spreadingFactor, bits = sf - (symbolMs() > 16 ? 2 : 0);
    return 1000 * symbolMs() * (preamble_ + 12.25 + 5 * fmax(0, ceil((8.0 * bytes - 4 * sf + 44) / (4 * bits))));
  }
  uint32_t calculateRxTimeout(uint32_t us) { return us / 1000.0 / timeoutUnitMs(); }

  int16_t startTransmit(const uint8_t *frame, size_t length) {
    enter(kSending, getTimeOnAir(length) / 1000.0);
    char line[100];
    snprintf(line, sizeof line, "tx %u %.0f %d %.0f %d %d ", static_cast<uint32_t>(ceil(untilMs_)), frequencyHz_,
             rate_.lora.spreadingFactor, rate_.lora.bandwidth, powerDbm_, speaksLorawan() && !invertedIq_);
    report(line + toHex(std::string(frame, frame + length)));
    return 0;
  }
  int16_t finishTransmit() { return standby(); }
  int16_t startReceive(uint32_t timeout, int, int, size_t) { return enter(kListening, timeout * timeoutUnitMs()); }

  int16_t checkIrq(RadioLibIrqType_t irq) {
    const bool isOver = static_cast<uint32_t>(millis() - sinceMs_) >= untilMs_;
    if (isFitted("silent")) return 0;
    if (irq == RADIOLIB_IRQ_TX_DONE) return mode_ == kSending && isOver;
    if (irq == RADIOLIB_IRQ_HEADER_ERR) return isSx127x_ ? -25 : 0;
    if (irq == RADIOLIB_IRQ_TIMEOUT) return mode_ == kListening && isOver && !catchesDownlink();
    return catchesDownlink() && static_cast<int32_t>(millis() - downlink.startMs) * 1000.0 >= getTimeOnAir(getPacketLength());
  }
  size_t getPacketLength() { return downlink.data.size(); }
  float getSNR() { return -7.25; }
  int16_t readData(uint8_t *to, size_t length) {
    downlink.data.copy(reinterpret_cast<char *>(to), length);
    return isSx127x_ ? RADIOLIB_ERR_LORA_HEADER_DAMAGED : 0;
  }

 protected:
  PhysicalLayer(Module *module, bool isSx127x) : module_(module), isSx127x_(isSx127x) {}

  int16_t start(const char *name) {
    if (!isFitted(name) || !(module_->spi.begun || module_->beginsSpi)) return RADIOLIB_ERR_CHIP_NOT_FOUND;
    std::string line = std::string("chip ") + name;
    for (int pin : module_->pins) line += " " + std::to_string(pin);
    report(line + " " + module_->spi.pins);
    return standby();
  }

  template <typename Setting, typename Value>
  static int16_t set(Setting &setting, Value value) {
    setting = value;
    return 0;
  }

  bool antennaConnected_ = true;

 private:
  enum Mode { kStandby, kSending, kListening };

  double symbolMs() { return (1 << rate_.lora.spreadingFactor) / rate_.lora.bandwidth; }
  double timeoutUnitMs() { return isSx127x_ ? symbolMs() : 0.015625; }
  bool speaksLorawan() { return syncWord_ == 0x34 && preamble_ == 8 && rate_.lora.codingRate == 5 && antennaConnected_; }

  int16_t enter(Mode mode, double forMs) {
    sinceMs_ = millis();
    untilMs_ = forMs;
    return set(mode_, mode);
  }

  /** The receiver must be on before the preamble is three symbols old, and stay on until the header is in. */
  bool catchesDownlink() {
    const double startsAfterMs = static_cast<int32_t>(downlink.startMs - sinceMs_);
    return mode_ == kListening && speaksLorawan() && invertedIq_ && fabs(downlink.frequencyHz - frequencyHz_) < 100 &&
           downlink.sf == rate_.lora.spreadingFactor && downlink.bandwidthKhz == rate_.lora.bandwidth &&
           startsAfterMs > -3 * symbolMs() && startsAfterMs + (isSx127x_ ? 8 : 20.25) * symbolMs() < untilMs_;
  }

  Module *module_;
  bool isSx127x_, invertedIq_ = false;
  Mode mode_ = kStandby;
  DataRate_t rate_ = {};
  double frequencyHz_ = 0, untilMs_ = 0;
  uint32_t sinceMs_ = 0;
  size_t preamble_ = 0;
  uint8_t syncWord_ = 0x12;
  int8_t powerDbm_ = 0;
};

struct SX1276 : PhysicalLayer {
  SX1276(Module *module) : PhysicalLayer(module, true) {}
  int16_t begin(float, float, uint8_t, uint8_t, uint8_t, int8_t, uint16_t) { return start("SX1276"); }
  int16_t setCurrentLimit(uint8_t) { return 0; }
};

struct SX1262 : PhysicalLayer {
  SX1262(Module *module) : PhysicalLayer(module, false) { antennaConnected_ = false; }
  int16_t begin(float, float, uint8_t, uint8_t, uint8_t, int8_t, uint16_t, float tcxoVolts) {
    return tcxoVolts == 1.8f ? start("SX1262") : -707;
  }
  int16_t setDio2AsRfSwitch(bool on) { return set(antennaConnected_, on); }
  int16_t setCurrentLimit(float) { return 0; }
};
