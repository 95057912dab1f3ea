// The slots are two keys of the ESP32's non-volatile storage, which spreads the wear and outlasts uploads.
#include <Arduino.h>
#include <Preferences.h>

#include "storage.h"

namespace chirpmeter {
namespace {

const char kNamespace[] = "chirpmeter";
const char *const kKeys[] = {"slot0", "slot1"};

}  // namespace

void readSlot(uint32_t slot, uint8_t *to, uint32_t length) {
  // Preferences reads all of a value or nothing, and a newer firmware's record may be longer than ours.
  uint8_t whole[kSlotBytes] = {};
  Preferences preferences;
  if (preferences.begin(kNamespace) && preferences.isKey(kKeys[slot])) {
    preferences.getBytes(kKeys[slot], whole, sizeof whole);
  }
  preferences.end();
  memcpy(to, whole, length);
}

bool writeSlot(uint32_t slot, const uint8_t *from, uint32_t length) {
  Preferences preferences;
  const bool written = preferences.begin(kNamespace) && preferences.putBytes(kKeys[slot], from, length) == length;
  preferences.end();
  return written;
}

}  // namespace chirpmeter
