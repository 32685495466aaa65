// The protobuf decoder, and the reader of another node behind it.
#include "sparkplug/metric_cache.hpp"
#include "support/fuzz_input.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace signgate;
  constexpr std::array kinds{"NBIRTH", "NDATA", "NDEATH", "DBIRTH", "DDATA", "DDEATH"};
  test::FuzzInput input(data, size);
  sparkplug::MetricCache node;
  node.follow({{"", {"a", "a[1]"}}, {"D", {"a", "a/b", "a[0]", "a[0].b"}}});
  for (int i = 0; i < 4; ++i) {
    const std::string kind = kinds.at(input.number(kinds.size()));
    const sparkplug::Topic topic{"G", kind, "N", kind[0] == 'D' ? "D" : ""};
    sparkplug::PayloadDecoder decoder(
        {.payload = i < 3 ? input.bytes(input.number(256)) : input.bytes()}, 4096);
    Result<bool> is_decoded = false;
    while (is_decoded && !*is_decoded) is_decoded = decoder.decode_some();
    if (!is_decoded) node.skip(topic, is_decoded.error().code == ErrorCode::too_long);
    if (!is_decoded || !node.begin(topic, decoder)) continue;
    while (const auto metric = decoder.next()) {
      test::insist(sparkplug::Reader(sparkplug::encode({{*metric}}, {})).next().has_value());
      node.take(topic, *metric);
    }
  }
  return 0;
}
