// Each list is in the order of its enum in assembly/model.

export const INTER_SF_MATRICES = ['orthogonal', 'goursaud', 'flora'] as const;
export type InterSfMatrix = (typeof INTER_SF_MATRICES)[number];

export const FADINGS = ['gamma', 'lognormal', 'rayleigh', 'none', 'normal', 'gamma-shadowed'] as const;
export type Fading = (typeof FADINGS)[number];

export const RECEIVERS = ['multi-capture', 'single-capture'] as const;
export type Receiver = (typeof RECEIVERS)[number];
