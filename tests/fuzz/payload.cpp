// Payload paths, values and commands: any message, and each command still gets exactly one result.
#include "gateway/payload.hpp"
#include "support/fuzz_input.hpp"
#include "support/rig.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace signgate;
  test::FuzzInput input(data, size);
  const families::Registry registry;
  const device::Family& family = registry.all()[input.number(registry.all().size())];
  const std::string command = family.commands[input.number(family.commands.size())].name;
  const auto path = PayloadPath::parse(input.line());
  const Bytes payload = input.bytes();
  const mqtt::Message message{.payload = payload};
  if (path) (void)gateway::Payload(message).read({.path = *path, .quality = *path});

  test::Rig rig(test::Rig::one(
      family.models.front(), "allow: " + command + "\n" +
                                 (family.is_sign ? "variables: {n: {scale: 0.1}}\nmessages: {m: "
                                                   "{text: '{n}', when: {variable: n, above: 1}}}"
                                                 : "points: {p: {address: TS1, writable: true}}")));
  rig.set("n", payload);
  rig.command(command, payload);
  rig.restart(true);
  rig.run_for(1s);
  test::insist(rig.results.size() == 1);
  return 0;
}
