#include "http/server.hpp"

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <list>

#include "base/json.hpp"
#include "base/time.hpp"

namespace signgate::http {
namespace {

namespace asio = boost::asio;
namespace web = boost::beast::http;
using Tcp = asio::ip::tcp;
using Failure = boost::system::error_code;

constexpr Duration transfer_limit = 10s;
constexpr Duration answer_limit = 60s;

// Shared with its own pending handlers only.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(Tcp::socket socket, Handler handler)
      : socket_(std::move(socket)),
        deadline_(socket_.get_executor()),
        handler_(std::move(handler)) {}

  TimePoint active_at() const { return active_at_; }
  bool is_open() const { return socket_.is_open(); }

  void read() {
    allow(transfer_limit);
    parser_.emplace();
    parser_->body_limit(Server::largest_body);
    web::async_read(
        socket_, buffer_, *parser_,
        [self = shared_from_this()](Failure error, std::size_t) { self->on_read(error); });
  }

  void close() {
    Failure ignored;
    socket_.close(ignored);
    deadline_.cancel();
  }

 private:
  void allow(Duration limit) {
    active_at_ = Clock::now();
    deadline_.expires_after(limit);
    deadline_.async_wait([self = shared_from_this()](Failure error) {
      if (!error) self->close();
    });
  }

  void on_read(Failure error) {
    if (!is_open()) return;
    if (error == web::error::end_of_stream ||
        (error && error.category() != make_error_code(web::error::bad_method).category()))
      return close();
    if (error)
      return write({error == web::error::body_limit     ? 413
                    : error == web::error::header_limit ? 431
                                                        : 400,
                    "application/json",
                    dump({{"error", to_json(Error{ErrorCode::bad_payload, error.message()})}})},
                   false, false);

    web::request<web::string_body> message = parser_->release();
    Request request{std::string(message.method_string()),
                    std::string(message.target()),
                    {},
                    std::move(message.body()),
                    socket_.local_endpoint(error).address().to_string()};
    // A header that comes twice is joined, and so matches nothing that a guard expects.
    for (const auto& field : message) {
      std::string& value = request.headers[lower(std::string(field.name_string()))];
      value += (value.empty() ? "" : ", ") + std::string(field.value());
    }
    const bool head = request.method == "HEAD";
    if (head) request.method = "GET";
    allow(answer_limit);
    handler_(request,
             [self = shared_from_this(), keep_alive = message.keep_alive(),
              head](Response response) { self->write(std::move(response), keep_alive, head); });
  }

  void write(Response response, bool keep_alive, bool head) {
    if (!is_open()) return;
    allow(transfer_limit);
    response_ = {};
    response_.result(response.status);
    response_.set("Content-Type", response.type);
    response_.set("Cache-Control", "no-store");
    response_.set("X-Content-Type-Options", "nosniff");
    response_.set(
        "Content-Security-Policy",
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
    if (response.status == 401) response_.set("WWW-Authenticate", "Bearer");
    response_.keep_alive(keep_alive);
    response_.content_length(response.body.size());
    if (!head) response_.body() = std::move(response.body);
    web::async_write(socket_, response_,
                     [self = shared_from_this(), keep_alive](Failure error, std::size_t) {
                       self->response_ = {};
                       if (error) return self->close();
                       if (keep_alive) {
                         self->read();
                       } else {
                         self->linger();
                       }
                     });
  }

  /// Closing with a request still unread would reset the connection, and take the answer with it.
  void linger() {
    Failure ignored;
    socket_.shutdown(Tcp::socket::shutdown_send, ignored);
    buffer_.clear();
    socket_.async_read_some(buffer_.prepare(4096),
                            [self = shared_from_this()](Failure error, std::size_t) {
                              if (error) {
                                self->close();
                              } else {
                                self->linger();
                              }
                            });
  }

  Tcp::socket socket_;
  asio::steady_timer deadline_;
  Handler handler_;
  boost::beast::flat_buffer buffer_{32 * 1024};
  std::optional<web::request_parser<web::string_body>> parser_;
  web::response<web::string_body> response_;
  TimePoint active_at_;
};

class BeastServer final : public Server {
 public:
  BeastServer(asio::io_context& loop, const Tcp::endpoint& endpoint, Handler handler)
      : acceptor_(loop, endpoint), retry_(loop), handler_(std::move(handler)) {
    accept();
  }

  ~BeastServer() override {
    for (const auto& connection : connections_) connection->close();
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
      const auto idlest = std::ranges::min_element(connections_, {}, &Connection::active_at);
      (*idlest)->close();
      connections_.erase(idlest);
    }
    Failure ignored;
    socket.set_option(Tcp::no_delay(true), ignored);
    connections_.emplace_back(std::make_shared<Connection>(std::move(socket), handler_))->read();
  }

  Tcp::acceptor acceptor_;
  asio::steady_timer retry_;
  Handler handler_;
  std::list<std::shared_ptr<Connection>> connections_;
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
