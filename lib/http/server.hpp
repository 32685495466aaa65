#pragma once

#include <functional>
#include <map>
#include <memory>

#include "base/error.hpp"
#include "base/host_port.hpp"
#include "base/strings.hpp"

namespace boost::asio {
class io_context;
}

namespace signgate::http {

struct Request {
  std::string method;
  std::string target;
  std::map<std::string, std::string> headers;  // names in lower case
  std::string body;
  std::string local_address;  // the one that the client connected to

  std::string header(const std::string& name) const { return value_at(headers, name); }
};

struct Response {
  int status = 200;
  std::string type;
  std::string body;
};

/// To be called once, at once or later.
using Respond = std::function<void(Response)>;
using Handler = std::function<void(const Request&, Respond)>;

/// HTTP/1.1 on the event loop. Requests, connections and the time for each are bounded, and nothing
/// waits for a client. The handler is not called after the server is gone.
class Server {
 public:
  static constexpr std::size_t most_connections = 64;
  static constexpr std::size_t largest_body = 256 * 1024;

  static Result<std::unique_ptr<Server>> open(boost::asio::io_context& loop,
                                              const HostPort& address, Handler handler);
  virtual ~Server() = default;
};

/// A request's path and query, decoded.
struct Target {
  explicit Target(std::string_view target);

  std::string text(const std::string& name) const { return value_at(query, name); }
  /// 0 if it is missing or no number.
  std::uint64_t number(const std::string& name) const;

  Words path;
  std::map<std::string, std::string> query;
};

}  // namespace signgate::http
