// Any markup is refused, or can be encoded for every sign. The InView simulator's decoder must
// accept what comes of it.
#include "text/markup.hpp"
#include "families/alpha_industrial/message_encoder.hpp"
#include "families/alpha_industrial/simulator.hpp"
#include "support/fuzz_input.hpp"
#include "support/rig.hpp"
#include "support/sign_kinds.hpp"

namespace signgate::test {
namespace {

/// Made once, and never run: only its drivers' encoders are used.
Rig& showroom() {
  static Rig rig([] {
    std::string buses = "buses:\n";
    std::string devices = "devices:\n";
    for (const SignKind& kind : of_every_family({{"inview-p22"},
                                                 {"inview-p44"},
                                                 {"inview-p92"},
                                                 {"alpha-4000"},
                                                 {"alpha-classic"},
                                                 {"betabrite"}})) {
      buses += fmt::format("  {0}: {{port: ./{0}, baud: 9600}}\n", kind.model);
      devices += fmt::format("  {0}: {{bus: {0}, model: {0}}}\n", kind.model);
    }
    return buses + devices;
  }());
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
