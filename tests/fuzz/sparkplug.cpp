// The protobuf decoder, and the reader of another node behind it.
#include "sparkplug/remote_node.hpp"
#include "support/fuzz_input.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace signgate;
  constexpr std::array kinds{"NBIRTH", "NDATA", "NDEATH", "DBIRTH", "DDATA", "DDEATH"};
  test::FuzzInput input(data, size);
  sparkplug::RemoteNode node;
  node.follow({{"", {"a", "a[1]"}}, {"D", {"a", "a/b", "a[0]", "a[0].b"}}});
  const auto ignore = [](const auto&...) {};
  for (int i = 0; i < 4; ++i) {
    const std::string kind = kinds.at(input.number(kinds.size()));
    const sparkplug::Topic topic{"G", kind, "N", kind[0] == 'D' ? "D" : ""};
    sparkplug::Parcel parcel({.payload = i < 3 ? input.bytes(input.number(256)) : input.bytes()},
                             4096);
    Result<bool> is_open = false;
    while (is_open && !*is_open) is_open = parcel.open_some();
    if (!is_open) node.skip(topic, is_open.error().code == ErrorCode::too_long, ignore);
    if (!is_open || !node.begin(topic, parcel, ignore)) continue;
    while (const auto metric = parcel.next()) {
      test::insist(sparkplug::Reader(sparkplug::encode({{*metric}}, {})).next().has_value());
      node.take(topic, *metric, ignore);
    }
  }
  return 0;
}
