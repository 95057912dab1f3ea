// In the one-region build this import stands for ONLY_REGION. It becomes a constant of the C source,
// so one module serves every region, and the C compiler drops the others.
// oxlint-disable-next-line no-unused-vars
declare const region: i32;
