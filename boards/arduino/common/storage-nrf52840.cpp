// The slots are the first two pages of the area that the core keeps for a file system, which an upload
// leaves alone. The flash controller is ours to use as long as the sketch does not start Bluetooth.
#include <Arduino.h>

#include "storage.h"

namespace chirpmeter {
namespace {

const uintptr_t kFirstPage = 0xed000;
const uintptr_t kPageBytes = 4096;

uintptr_t pageOf(uint32_t slot) { return kFirstPage + slot * kPageBytes; }

void waitForFlash() {
  __DSB();
  while (NRF_NVMC->READY == NVMC_READY_READY_Busy) continue;
}

void setMode(uint32_t mode) {
  NRF_NVMC->CONFIG = mode;
  waitForFlash();
}

}  // namespace

void readSlot(uint32_t slot, uint8_t *to, uint32_t length) {
  const volatile uint8_t *flash = reinterpret_cast<const volatile uint8_t *>(pageOf(slot));
  for (uint32_t i = 0; i < length; i++) to[i] = flash[i];
}

bool writeSlot(uint32_t slot, const uint8_t *from, uint32_t length) {
  volatile uint32_t *flash = reinterpret_cast<volatile uint32_t *>(pageOf(slot));
  bool intact = true;
  setMode(NVMC_CONFIG_WEN_Een);
  NRF_NVMC->ERASEPAGE = pageOf(slot);
  waitForFlash();
  setMode(NVMC_CONFIG_WEN_Wen);
  for (uint32_t at = 0; at < length; at += 4) {
    const uint32_t value = wordAt(from, length, at);
    flash[at / 4] = value;
    waitForFlash();
    intact = intact && flash[at / 4] == value;
  }
  setMode(NVMC_CONFIG_WEN_Ren);
  return intact;
}

}  // namespace chirpmeter
