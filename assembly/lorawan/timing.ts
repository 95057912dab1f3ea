// The standard's defaults. RX2 opens one second after RX1.

export const RX1_DELAY_S: u32 = 1;
export const JOIN_RX1_DELAY_S: u32 = 5;
export const RX2_AFTER_RX1_S: u32 = 1;
