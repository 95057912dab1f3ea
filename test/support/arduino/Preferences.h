// A stand-in for the ESP32's key-value storage.
#pragma once

#include <Arduino.h>

#include <map>

class Preferences {
 public:
  bool begin(const char *name) {
    name_ = name;
    return name_.size() <= 15;
  }
  void end() {}
  bool isKey(const char *key) { return values().count(name_ + key) > 0; }
  size_t putBytes(const char *key, const void *value, size_t length) {
    values()[name_ + key].assign(static_cast<const char *>(value), length);
    return length;
  }
  /** All of the value, or nothing. */
  size_t getBytes(const char *key, void *to, size_t room) {
    const std::string &value = values().at(name_ + key);
    return value.size() > room ? 0 : value.copy(static_cast<char *>(to), room);
  }

 private:
  static std::map<std::string, std::string> &values() {
    static std::map<std::string, std::string> all;
    return all;
  }
  std::string name_;
};
