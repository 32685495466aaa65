#pragma once

#include "console/routes.hpp"
#include "http/server.hpp"

namespace signgate::console {

/// Finds a request's route, sees that the caller may use it, and only then reads the body.
class Api {
 public:
  Api(boost::asio::io_context& loop, gateway::Plant& plant, Host host, access::Gate& gate,
      std::filesystem::path history_file);

  void handle(const http::Request& request, const http::ReadBody& read_body,
              const http::Respond& respond);

 private:
  /// Fills in the call's name.
  bool matches(const Route& route, Call& call) const;
  /// Null once it has said why there is none.
  const Route* find_route(Call& call) const;
  void admit(const Route& route, const std::shared_ptr<Call>& call,
             const http::ReadBody& read_body);

  std::shared_ptr<Parts> parts_;  // a request that waits holds them weakly
};

}  // namespace signgate::console
