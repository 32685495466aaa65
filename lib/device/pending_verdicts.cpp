#include "device/pending_verdicts.hpp"

#include "text/unicode.hpp"

namespace signgate::device {
namespace {

Verdict deferred(std::string_view reason) { return {Status::deferred, {{"reason", reason}}}; }

}  // namespace

void PendingVerdicts::add(Request request, Job job, std::uint64_t number, bool needs_evidence,
                          TimePoint now) {
  const std::size_t digest = request.digest();
  // They wait only for the history's sake, and one may be a whole picture.
  constexpr std::size_t longest_argument = 300;
  for (Json& argument : request.arguments) {
    if (const std::string words = text_of(argument); words.size() > longest_argument)
      argument = text::clipped(words, longest_argument);
  }
  replace_by(job, digest);
  waiting_.push_back(
      {std::move(request), std::move(job), number, digest, needs_evidence, now + patience});
  advance(now);
}

void PendingVerdicts::replace_by(const Job& job, std::optional<std::size_t> digest) {
  finish_if([&](const Waiting& earlier) -> std::optional<Verdict> {
    if (earlier.digest == digest || !job.touches(earlier.job.sets)) return std::nullopt;
    return Verdict{Status::deferred,
                   {{"reason", "a later command replaced it"}, {"replaced", true}}};
  });
}

bool PendingVerdicts::need_evidence() const {
  return std::ranges::any_of(waiting_, [](const Waiting& it) { return it.needs_evidence; });
}

bool PendingVerdicts::any_before(std::uint64_t number) const {
  return std::ranges::any_of(waiting_, [&](const Waiting& it) { return it.number < number; });
}

void PendingVerdicts::judge(const Driver& driver, const Playlist& playlist) {
  if (waiting_.empty()) return;
  const std::vector<HeldPage> pages = driver.pages();
  finish_if([&](const Waiting& waiting) -> std::optional<Verdict> {
    const Job& job = waiting.job;
    bool confirmed = driver.can_confirm() && !job.unconfirmable;
    if (!job.page.empty()) {
      if (playlist.is_held_back(job.page)) return std::nullopt;
      const auto page = index_named(pages, job.page);
      if (!page && playlist.rotation().waits_for_budget(job.page))
        return deferred("it waits for the sign's budget of downloads");
      if (!page) return deferred("it waits behind other messages");
      confirmed = confirmed && pages[*page].confirmed;
    }
    return Verdict{confirmed ? Status::confirmed : Status::sent, job.data};
  });
}

void PendingVerdicts::fail_all(const Error& error) {
  finish_if([&](const Waiting&) { return Verdict::failed(error); });
}

void PendingVerdicts::defer_all(std::string_view reason) {
  finish_if([&](const Waiting&) { return deferred(reason); });
}

void PendingVerdicts::advance(TimePoint now) {
  for (; now >= due() || waiting_.size() > capacity; waiting_.pop_front())
    finished_(waiting_.front().request, deferred("the sign has not taken it yet"));
}

void PendingVerdicts::finish_if(
    const std::function<std::optional<Verdict>(const Waiting&)>& verdict_of) {
  for (auto at = waiting_.begin(); at != waiting_.end();) {
    const std::optional<Verdict> verdict = verdict_of(*at);
    if (verdict) finished_(at->request, *verdict);
    at = verdict ? waiting_.erase(at) : std::next(at);
  }
}

}  // namespace signgate::device
