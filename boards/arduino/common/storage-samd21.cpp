// The SAMD21 has no EEPROM, so the slots are rows of the sketch's own flash. An upload clears them.
#include <Arduino.h>

#include "storage.h"

namespace chirpmeter {
namespace {

const uint32_t kPageBytes = 64;
const uint32_t kRowBytes = 4 * kPageBytes;

alignas(kRowBytes) const uint8_t rows[2][kSlotBytes] = {};

/** Through a volatile pointer, or the compiler would take the rows for the zeros they start as. */
volatile uint8_t *slotAt(uint32_t slot) {
  const uint8_t *volatile hidden = rows[slot];
  return const_cast<uint8_t *>(hidden);
}

void runCommand(uint16_t command, volatile uint8_t *address) {
  // The controller counts in 16-bit words.
  NVMCTRL->ADDR.reg = reinterpret_cast<uintptr_t>(address) / 2;
  NVMCTRL->CTRLA.reg = NVMCTRL_CTRLA_CMDEX_KEY | command;
  while (!NVMCTRL->INTFLAG.bit.READY) continue;
}

}  // namespace

void readSlot(uint32_t slot, uint8_t *to, uint32_t length) {
  for (uint32_t i = 0; i < length; i++) to[i] = slotAt(slot)[i];
}

bool writeSlot(uint32_t slot, const uint8_t *from, uint32_t length) {
  volatile uint8_t *flash = slotAt(slot);
  NVMCTRL->CTRLB.bit.MANW = 1;
  for (uint32_t page = 0; page < length; page += kPageBytes) {
    if (page % kRowBytes == 0) runCommand(NVMCTRL_CTRLA_CMD_ER, flash + page);
    runCommand(NVMCTRL_CTRLA_CMD_PBC, flash + page);
    for (uint32_t at = page; at < page + kPageBytes; at += 4) {
      *reinterpret_cast<volatile uint32_t *>(flash + at) = wordAt(from, length, at);
    }
    runCommand(NVMCTRL_CTRLA_CMD_WP, flash + page);
  }
  runCommand(NVMCTRL_CTRLA_CMD_INVALL, flash);
  for (uint32_t i = 0; i < length; i++) {
    if (flash[i] != from[i]) return false;
  }
  return true;
}

}  // namespace chirpmeter
