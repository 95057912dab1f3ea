// Two slots of flash. Writing one never disturbs the other, whenever the power is cut.
#ifndef CHIRPMETER_STORAGE_H
#define CHIRPMETER_STORAGE_H

#include <stdint.h>

namespace chirpmeter {

const uint32_t kSlotBytes = 1024;

/** A slot that was never written may hold anything. */
void readSlot(uint32_t slot, uint8_t *to, uint32_t length);

/** True when the bytes are in flash. */
bool writeSlot(uint32_t slot, const uint8_t *from, uint32_t length);

/** Flash is written by the word. Past the end of the bytes it stays as erased. */
inline uint32_t wordAt(const uint8_t *bytes, uint32_t length, uint32_t offset) {
  uint32_t value = 0;
  for (uint32_t at = offset + 4; at-- > offset;) value = value << 8 | (at < length ? bytes[at] : 0xff);
  return value;
}

}  // namespace chirpmeter

#endif
