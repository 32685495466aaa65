#include "http/server.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <deque>
#include <list>

#include "http/connection.hpp"

namespace signgate::http {
namespace {

namespace asio = boost::asio;
using Tcp = asio::ip::tcp;
using Failure = boost::system::error_code;

class BeastServer final : public Server, private Connection::Owner {
 public:
  BeastServer(asio::io_context& loop, const Tcp::endpoint& endpoint, Handler handler)
      : acceptor_(loop, endpoint), retry_(loop), handler_(std::move(handler)) {
    accept();
  }

  ~BeastServer() override {
    for (const auto& connection : connections_) connection->close();
  }

  void set_certificate(std::optional<Certificate> certificate) override {
    certificate_ = std::move(certificate);
  }

 private:
  void accept() {
    acceptor_.async_accept(
        [this, alive = std::weak_ptr(alive_)](Failure error, Tcp::socket socket) {
          if (alive.expired()) return;
          if (!error) {
            admit(std::move(socket));
            return accept();
          }
          // Out of descriptors, most likely: trying again at once would spin.
          retry_.expires_after(1s);
          retry_.async_wait([this, alive](Failure) {
            if (!alive.expired()) accept();
          });
        });
  }

  void admit(Tcp::socket socket) {
    connections_.remove_if([](const auto& connection) { return !connection->is_open(); });
    if (connections_.size() >= most_connections) {
      // The idlest makes room, so that stalled clients cannot lock the others out.
      const auto idlest = std::ranges::min_element(connections_, {}, [](const auto& connection) {
        return std::pair(connection->awaits_answer(), connection->active_at());
      });
      (*idlest)->close();
      connections_.erase(idlest);
    }
    Failure ignored;
    socket.set_option(Tcp::no_delay(true), ignored);
    // Otherwise the kernel would keep megabytes for each client that does not read.
    socket.set_option(Tcp::socket::send_buffer_size(32 * 1024), ignored);
    Connection::Owner& owner = *this;
    connections_.push_back(std::make_shared<Connection>(std::move(socket), owner));
    connections_.back()->start(certificate_);
  }

  void make_room_for(const Connection& newcomer) override {
    while (true) {
      std::size_t held = 0;
      Connection* slowest = nullptr;
      for (const auto& connection : connections_) {
        held += connection->held();
        if (connection->held() == 0 || connection.get() == &newcomer) continue;
        if (slowest == nullptr || connection->active_at() < slowest->active_at())
          slowest = connection.get();
      }
      if (held <= most_held || slowest == nullptr) return;
      slowest->close();
    }
  }

  void queue(std::shared_ptr<Connection> connection) override {
    queued_.push_back(std::move(connection));
    if (queued_.size() == 1) serve_soon();
  }

  /// One request in each round of the loop, so that the signs wait for one, not for all.
  void serve_soon() {
    asio::post(acceptor_.get_executor(), [this, alive = std::weak_ptr(alive_)] {
      if (alive.expired()) return;
      queued_.front()->serve(handler_);
      queued_.pop_front();
      if (!queued_.empty()) serve_soon();
    });
  }

  Tcp::acceptor acceptor_;
  asio::steady_timer retry_;
  Handler handler_;
  std::optional<Certificate> certificate_;
  std::list<std::shared_ptr<Connection>> connections_;
  std::deque<std::shared_ptr<Connection>> queued_;
  std::shared_ptr<bool> alive_ = std::make_shared<bool>();  // handlers hold it weakly
};

}  // namespace

Result<std::unique_ptr<Server>> Server::open(asio::io_context& loop, const HostPort& address,
                                             Handler handler) {
  try {
    const Tcp::endpoint endpoint(
        asio::ip::make_address(address.host == "localhost" ? "127.0.0.1" : address.host),
        static_cast<std::uint16_t>(address.port));
    return std::make_unique<BeastServer>(loop, endpoint, std::move(handler));
  } catch (const boost::system::system_error& error) {
    return fail(ErrorCode::io_error, "cannot listen on {}: {}", address.text(),
                error.code().message());
  }
}

}  // namespace signgate::http
