// The protobuf decoder, and the reader of another node behind it.
#include "sparkplug/remote_node.hpp"
#include "support/fuzz_input.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace signgate;
  constexpr std::array kinds{"NBIRTH", "NDATA", "NDEATH", "DBIRTH", "DDATA", "DDEATH"};
  test::FuzzInput input(data, size);
  sparkplug::RemoteNode node;
  node.follow({"", "D"});
  for (int i = 0; i < 4; ++i) {
    const std::string kind = kinds.at(input.number(kinds.size()));
    const auto payload = sparkplug::decode(i < 3 ? input.bytes(input.number(256)) : input.bytes());
    if (!payload) continue;
    test::insist(sparkplug::decode(sparkplug::encode(*payload, {})).has_value());
    node.take({"G", kind, "N", kind[0] == 'D' ? "D" : ""}, *payload, [](const auto&...) {});
  }
  return 0;
}
