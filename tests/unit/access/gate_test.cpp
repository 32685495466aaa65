#include "access/gate.hpp"

#include <boost/asio/io_context.hpp>

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("only a proxy on this computer may name the user") {
  Rig rig("http: {listen: '0.0.0.0:8480', user_header: X-User, proxy_role: operator}\n" +
          Rig::one("titan"));
  boost::asio::io_context loop;
  access::Gate gate(loop, rig.plant(), "");
  const auto caller = [&](const char* peer, const char* name) {
    std::string words;
    gate.identify(
        {.headers = {{"x-user", name}, {"x-forwarded-for", "127.0.0.1"}}, .peer_address = peer},
        [&](const auto& found) {
          if (!found) words = std::to_string(found.error().status);
          if (found && *found)
            words = fmt::format("{} {}", (*found)->name, name_of((*found)->role));
        });
    return words;
  };
  CHECK(caller("127.0.0.1", "lead") == "lead operator");
  CHECK(caller("::1", "PLANT\\lead") == "PLANT\\lead operator");
  CHECK(caller("192.0.2.7", "lead").empty());
  for (const char* name : {"token", "lead, other", "lead (sender's word)"})
    CHECK(caller("127.0.0.1", name) == "400");
}

}  // namespace signgate::test
