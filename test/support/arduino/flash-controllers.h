// Stand-ins for the flash controllers of the SAMD21 and the nRF52840. Flash can be changed only after
// the right command: a write at any other time is a segmentation fault.
#pragma once

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

inline void setWritable(uintptr_t address, bool writable) {
  mprotect(reinterpret_cast<void *>(address & ~uintptr_t{4095}), 4096, PROT_READ | (writable ? PROT_WRITE : 0));
}

inline void erase(uintptr_t address, size_t bytes) {
  setWritable(address, true);
  memset(reinterpret_cast<void *>(address / bytes * bytes), 0xff, bytes);
  setWritable(address, false);
}

template <void (*onWrite)(uintptr_t)>
struct Register {
  void operator=(uintptr_t value) { onWrite(value); }
};

enum {
  NVMCTRL_CTRLA_CMDEX_KEY = 0xa500,
  NVMCTRL_CTRLA_CMD_ER = 0x02,
  NVMCTRL_CTRLA_CMD_WP = 0x04,
  NVMCTRL_CTRLA_CMD_PBC = 0x44,
  NVMCTRL_CTRLA_CMD_INVALL = 0x46,
};

void onSamdCommand(uintptr_t command);

struct Nvmctrl {
  struct { uintptr_t reg; } ADDR;
  struct { Register<onSamdCommand> reg; } CTRLA;
  struct { struct { int MANW; } bit; } CTRLB;
  struct { struct { int READY = 1; } bit; } INTFLAG;
};

extern Nvmctrl *const NVMCTRL;

enum { NVMC_READY_READY_Busy = 0, NVMC_CONFIG_WEN_Ren = 0, NVMC_CONFIG_WEN_Wen = 1, NVMC_CONFIG_WEN_Een = 2 };

void onNrfConfig(uintptr_t mode);
void onNrfErasePage(uintptr_t address);

struct Nvmc {
  int READY = 1;
  Register<onNrfConfig> CONFIG;
  Register<onNrfErasePage> ERASEPAGE;
};

extern Nvmc *const NRF_NVMC;
inline void __DSB() {}
