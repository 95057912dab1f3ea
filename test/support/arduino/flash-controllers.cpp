#include "flash-controllers.h"

Nvmctrl *const NVMCTRL = new Nvmctrl();
Nvmc *const NRF_NVMC = new Nvmc();

void onSamdCommand(uintptr_t command) {
  const uintptr_t address = 2 * NVMCTRL->ADDR.reg;
  command ^= NVMCTRL_CTRLA_CMDEX_KEY;
  if (command == NVMCTRL_CTRLA_CMD_ER) erase(address, 256);
  setWritable(address, command == NVMCTRL_CTRLA_CMD_PBC && NVMCTRL->CTRLB.bit.MANW);
}

namespace {

/** The area that the RAK core's linker script leaves free. */
const uintptr_t kNrfFirstPage = 0xed000, kNrfEnd = 0xf4000;
void *const nrfFlash = mmap(reinterpret_cast<void *>(kNrfFirstPage), kNrfEnd - kNrfFirstPage, PROT_READ,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
uintptr_t nrfMode = NVMC_CONFIG_WEN_Ren;
uintptr_t nrfErasedPage = 0;

}  // namespace

void onNrfConfig(uintptr_t mode) {
  nrfMode = mode;
  if (nrfErasedPage != 0) setWritable(nrfErasedPage, mode == NVMC_CONFIG_WEN_Wen);
  if (mode == NVMC_CONFIG_WEN_Ren) nrfErasedPage = 0;
}

void onNrfErasePage(uintptr_t address) {
  if (nrfMode == NVMC_CONFIG_WEN_Een) erase(nrfErasedPage = address, 4096);
}
