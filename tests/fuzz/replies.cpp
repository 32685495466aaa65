// Every family's reply decoders, and the drivers behind them, against a device that answers
// anything.
#include <numeric>

#include "support/fuzz_input.hpp"
#include "support/rig.hpp"

namespace signgate::test {
namespace {

/// A mutated reply that failed its checksum would never reach a decoder, so this mends the last
/// frame.
void mend_checksum(Bytes& reply) {
  if (reply.size() < 7) return;
  if (reply[0] == 0x01) {
    reply[4] = static_cast<char>(reply.size() - 6);
    reply.back() = std::accumulate(reply.begin(), reply.end() - 1, char{}, std::bit_xor<char>());
  } else if (reply.size() > 12 && reply[4] == 0x21) {
    const int sum = sum_of(ByteView(reply).substr(7, reply.size() - 10));
    reply[6] = static_cast<char>(reply.size() - 10);
    reply.replace(reply.size() - 2, 2, bytes_of({sum, sum >> 8}));
  } else if (const auto fields = from_hex(reply.substr(1, reply.size() - 5));
             fields && reply[0] == ':') {
    reply.replace(reply.size() - 4, 2, to_hex(bytes_of({-sum_of(*fields)})));
  } else if (const std::size_t start = reply.find("\001000\002");
             start != Bytes::npos && reply.size() > start + 10) {
    reply.replace(
        reply.size() - 5, 4,
        fmt::format("{:04X}", sum_of(reply.substr(start + 4, reply.size() - start - 9)) & 0xFFFF));
  }
}

void fuzz_replies(FuzzInput input) {
  const families::Registry registry;
  const device::Family& family = registry.all()[input.number(registry.all().size())];
  // So fast a line that each reply arrives in one piece.
  Rig rig(Rig::one(family.models.front(),
                   family.is_sign ? "messages: {m: {text: '<yellow>Hello'}}"
                                  : "points: {a: {address: CW1}, b: {address: TS2}}",
                   "baud: 921600"));
  Bytes collected;
  rig.tampering.reply = [&](const std::string& bus, Bytes& reply) {
    collected += std::exchange(reply, {});
    if (rig.wire(bus).due() != never) return 0s;
    reply = std::exchange(collected, {});
    for (std::size_t edits = input.number(4); edits > 0; --edits) {
      const std::size_t at = input.number(reply.size() + 1);
      const std::size_t removed = input.number(3);
      reply.replace(at, removed, input.bytes(input.number(4)));
    }
    if (input.number(4) > 0) mend_checksum(reply);
    return 0s;
  };
  for (int i = 0; i < 4; ++i) {
    rig.publish("sg/sign/cmd/" + family.commands[input.number(family.commands.size())].name,
                input.number(2) == 0 ? "{}" : R"({"slot": 1})");
    rig.run_for(1s);
  }
}

}  // namespace
}  // namespace signgate::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  signgate::test::fuzz_replies({data, size});
  return 0;
}
