#include "families/alpha_classic/codec.hpp"

#include <fmt/core.h>

#include <array>

namespace signgate::alpha_classic {
namespace {

constexpr ByteView reply_header = "\001000\002";
constexpr std::size_t trailer_size = 6;  // ETX, the checksum and EOT

}  // namespace

Bytes checksum_of(ByteView command) {
  return fmt::format("{:04X}", (0x02 + sum_of(command) + 0x03) & 0xFFFF);
}

Bytes packet(int address, ByteView command) {
  return Bytes(5, '\0') +
         fmt::format("\001Z{:02X}\002{}\003{}\004", address, command, checksum_of(command));
}

bus::Matcher reply_to(ByteView read) {
  return
      [start = Bytes(reply_header) + static_cast<char>(read[0] - 1) + read[1]](ByteView received) {
        for (std::size_t at = 0; (at = received.find(start, at)) != Bytes::npos; ++at) {
          const std::size_t end = received.find('\004', at);
          if (end == Bytes::npos) break;
          const ByteView frame = received.substr(at, end + 1 - at);
          if (frame.size() < start.size() + trailer_size) continue;
          const ByteView command =
              frame.substr(reply_header.size(), frame.size() - reply_header.size() - trailer_size);
          if (frame.ends_with("\003" + checksum_of(command) + "\004"))
            return bus::Match::reply(frame);
        }
        return bus::Match{};
      };
}

ByteView data_in(ByteView reply) {
  reply.remove_prefix(reply_header.size() + 2);
  reply.remove_suffix(trailer_size);
  return reply;
}

Words complaints_in(ByteView error_register) {
  constexpr std::array bits{"a parity error", "a framing error",  "a timeout",
                            "an overflow",    "a wrong checksum", "an illegal command or label"};
  if (error_register.size() != 1 || (error_register[0] & 0xC0) != 0x40)
    return {"an error register that makes no sense"};
  Words complaints;
  for (std::size_t bit = 0; bit < bits.size(); ++bit) {
    if ((error_register[0] >> bit & 1) != 0) complaints.emplace_back(bits.at(bit));
  }
  return complaints;
}

}  // namespace signgate::alpha_classic
