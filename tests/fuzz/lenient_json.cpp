// Mending leaves valid JSON as it is, and any payload gives a value or an error.
#include "payload/payload_document.hpp"

#include "logic/signal.hpp"
#include "payload/payload.hpp"
#include "support/fuzz_input.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace signgate;
  test::FuzzInput input(data, size);
  const PayloadPath path = PayloadPath::parse(input.line()).value_or(PayloadPath{});
  const mqtt::Message message{.payload = input.bytes()};
  const std::string mended = payload::repaired_json(message.payload);
  if (const auto json = parse_json(message.payload);
      json && json->is_structured() && message.payload[0] != '\xEF')
    test::insist(parse_json(mended).value_or(Json()) == *json);
  if (const auto value = payload::Payload(message).read({.path = path}); value && *value) {
    const auto sample = logic::Sample::of((*value)->reading.text, {}, 1, {});
    if (sample.is_whole()) (void)sample.bit(63);
  }
  return 0;
}
