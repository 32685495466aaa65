description: Armfly LED-485, with 3 to 6 digits
source: The open-source tool sman-dk/LED-485_setuptool, which was tried on six digits, and a second driver's frames.
assumptions:
  - It has six digits. Give a smaller one 'characters', such as 4x1.
  - A point takes a place, as in the tool. The second driver lets it share one.
  - No source reads a register, so nothing is read back. A text does not wear its memory.

baud: 9600
characters: 6x1
addresses: 1..247
# Registers 2 and 3 hold its address and its baud rate, so nothing here writes them.
show: {register: 0x70, as: text}
points:
  dimmer: {max: 7, set: {register: 5}}

examples:
  - {address: 1, text: P2.0, frame: 01 10 00 70 00 03 06 50 32 2E 30 20 20 C0 00}
