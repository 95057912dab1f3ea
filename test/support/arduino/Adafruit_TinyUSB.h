// On a RAK4631 this header brings in the USB serial port. Arduino.h has its stand-in.
