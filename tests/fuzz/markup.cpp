// Any markup is refused, or can be encoded for every sign. The InView simulator's decoder must
// accept what comes of it.
#include "families/alpha_industrial/message_decoder.hpp"
#include "families/alpha_industrial/message_encoder.hpp"
#include "support/fuzz_input.hpp"
#include "support/rig.hpp"
#include "text/markup_parser.hpp"

namespace signgate::test {
namespace {

/// Made once, and never run: only its drivers' encoders are used.
Rig& showroom() {
  static Rig rig(R"(
buses: {a: {port: ./a}, b: {port: ./b}, c: {port: ./c}, d: {port: ./d, baud: 9600}}
devices:
  p22: {bus: a, address: 1, model: inview-p22}
  p44: {bus: a, address: 2, model: inview-p44}
  p92: {bus: a, address: 3, model: inview-p92}
  alpha: {bus: a, address: 4, model: alpha-4000}
  classic: {bus: b, address: 1, model: alpha-classic}
  betabrite: {bus: b, address: 2, model: betabrite}
  titan: {bus: c, model: titan}
  ald118: {bus: d, model: ald118}
)");
  return rig;
}

void fuzz_markup(FuzzInput input) {
  const auto& signs = showroom().plant().devices();
  const device::Device& sign = *signs.at(input.number(signs.size()));
  const auto parsed = text::parse_markup(input.bytes());
  if (!parsed) return;
  const text::Markup markup = text::with_values(*parsed, [](const std::string&) { return "1"; });
  if (sign.config().bus != "a") return void(sign.driver().room_for(markup));
  const alpha_industrial::Model model = alpha_industrial::model_of(sign.config());
  const device::Simulator& simulator = *showroom().drop(sign.name()).simulator;
  insist(decode_body(model, simulator, encode_body(model, markup)).has_value());
}

}  // namespace
}  // namespace signgate::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  signgate::test::fuzz_markup({data, size});
  return 0;
}
