// Any markup on any sign: it is refused, or it becomes frames that the strict simulator accepts.
#include <iostream>

#include "support/fuzz_input.hpp"
#include "support/rig.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace signgate;
  test::FuzzInput input(data, size);
  const families::Registry registry;
  const device::Family& family = registry.all()[input.number(registry.all().size())];
  if (!family.is_sign) return 0;
  test::Rig rig(
      test::Rig::one(family.models[input.number(family.models.size())],
                     "variables: {n: {}, t: {type: text}}\nmessages: {m: {text: '{n} {t}'}}"));
  rig.set("n", input.line());
  rig.set("t", input.line());
  rig.command("show", dump({{"markup", input.bytes()}}));
  rig.drop("sign").simulator->picture(rig.now);
  if (!rig.objections.empty()) std::cerr << join(rig.objections, "\n") << '\n';
  test::insist(rig.objections.empty());
  return 0;
}
