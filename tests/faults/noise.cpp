#include "faults/noise.hpp"

#include <array>

namespace signgate::test {

Noise::Noise(Dice& dice) : dice_(dice), rate_(std::array{0, 20, 80, 200}[dice.below(4)]) {}

Bytes Noise::damaged(const std::string& bus, Bytes bytes, bool request) {
  if (!strikes()) return bytes;
  const std::size_t at = dice_.below(bytes.size());
  // A frame without a checksum cannot be guarded against a byte that turns into another valid
  // one. There, damage is what a UART reports: a NUL.
  const bool guarded = bus != "titan" && bus != "control" &&
                       (!request || bytes.find("010064\x01") == Bytes::npos) &&
                       !bytes.starts_with('\x16');
  switch (dice_.below(guarded ? 5 : 3)) {
    case 0: return "";
    case 1: return request ? bytes.substr(0, at) : bytes.replace(at, 1, 1, '\0');
    case 2: return bytes.replace(at, 1, 1, '\0');
    case 3: return bytes.erase(at, 1);
    default: bytes[at] = static_cast<char>(bytes[at] ^ 1 << dice_.below(7));
  }
  // Nor against a byte that turns into the start of such a frame, Ctrl-T or Ctrl-V.
  if (request && bus == "modbus" && (bytes[at] == '\x14' || bytes[at] == '\x16')) bytes[at] = '\0';
  if (request && bytes[at] == '\x04') ended_early_.insert(bus);
  return bytes;
}

Duration Noise::reply(const std::string& bus, Bytes& bytes) {
  if (rate_ == 0 || !dice_.one_in(3)) return 0s;  // a reply comes in several pieces
  bytes = damaged(bus, std::move(bytes), false);
  return strikes() ? dice_.up_to(1500ms) : Duration();
}

}  // namespace signgate::test
