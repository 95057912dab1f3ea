#include "board.h"
#include "nrf51.h"

// From microbit.ld.
extern uint32_t stack_top[], data_image[], data_start[], data_end[], bss_start[], bss_end[];

int main(void);

void on_reset(void) {
  for (uint32_t *from = data_image, *to = data_start; to < data_end;) *to++ = *from++;
  for (uint32_t *at = bss_start; at < bss_end;) *at++ = 0;
  main();
}

enum { STACK, RESET, NMI, HARD_FAULT, FIRST_IRQ = 16 };

__attribute__((section(".vectors"), used)) static const void *const vectors[] = {
    [STACK] = stack_top,
    [RESET] = on_reset,
    [NMI] = board_reset,
    [HARD_FAULT] = board_reset,
    [FIRST_IRQ + UART_IRQ] = uart_interrupt,
    [FIRST_IRQ + TIMER_IRQ] = timer_interrupt,
};
