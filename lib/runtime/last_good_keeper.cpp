#include "runtime/last_good_keeper.hpp"

namespace signgate::runtime {

void LastGoodKeeper::keep(LastGood copy) {
  wanted_ = std::make_shared<const LastGood>(std::move(copy));
  write();
}

void LastGoodKeeper::write() {
  if (is_writing_ || wanted_ == nullptr) return;
  is_writing_ = true;
  auto outcome = std::make_shared<Result<std::string>>();
  writing_.run([outcome, copy = wanted_] { *outcome = write_last_good(*copy); },
               [this, outcome, copy = wanted_] { end_write(copy, *outcome); });
}

void LastGoodKeeper::end_write(const std::shared_ptr<const LastGood>& written,
                               const Result<std::string>& outcome) {
  constexpr Duration retry_interval = 10s;
  is_writing_ = false;
  const std::string before = std::exchange(error_, outcome ? "" : outcome.error().message);
  const std::string news = outcome.value_or(error_ != before ? error_ : "");
  if (!news.empty()) log_.warn("state", "keeping a copy of the plant file: " + news);
  if (written != wanted_) return write();
  if (outcome) return wanted_.reset();
  retry_.expires_after(retry_interval);
  retry_.async_wait([this](const boost::system::error_code& cancelled) {
    if (!cancelled) write();
  });
}

}  // namespace signgate::runtime
