#pragma once

#include <functional>
#include <memory>

#include "base/error.hpp"
#include "base/host_port.hpp"
#include "link/descriptor.hpp"

namespace boost::asio {
class io_context;
}

namespace signgate::link {

/// Takes the calls of serial servers that dial in. No event comes after it is destroyed.
class Listener {
 public:
  /// `is_peer` is false for a caller whom the plant file does not allow.
  using Called = std::function<void(Descriptor socket, const std::string& from, bool is_peer)>;

  static Result<std::unique_ptr<Listener>> open(boost::asio::io_context& loop,
                                                const SerialServer& server, Called called);
  ~Listener();
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

 private:
  class Acceptor;
  explicit Listener(std::shared_ptr<Acceptor> acceptor) : acceptor_(std::move(acceptor)) {}

  std::shared_ptr<Acceptor> acceptor_;
};

}  // namespace signgate::link
