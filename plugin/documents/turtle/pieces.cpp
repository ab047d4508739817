#include "plugin/documents/turtle/pieces.h"

#include <algorithm>
#include <climits>
#include <condition_variable>
#include <deque>
#include <exception>
#include <list>
#include <mutex>
#include <utility>

#include "datatypes/limits/threads.h"
#include "plugin/documents/quad_batch.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::documents::turtle {
namespace {

/// A piece and its batch fit a core's cache.
constexpr std::size_t piece_size = 256 << 10;
constexpr std::size_t longest_piece = 4 << 20;
constexpr std::size_t pieces_without_threads = 4;
/// One thread numbers all terms, and cannot keep up with more.
constexpr unsigned most_threads = 4;
constexpr std::size_t pieces_for_each_thread = 3;

/// Whole lines, and what they say.
struct Piece {
  enum class State { Waiting, Parsed, Failed };

  std::string text;
  State state = State::Waiting;
  QuadBatch batch;
  SkippedLines skipped;
  int line_ends = 0;
};

/// The size of the whole lines. A last carriage return may be half of a line's end.
std::size_t size_of_lines(std::string_view text) {
  const std::size_t last = text.substr(0, text.size() - (text.ends_with('\r') ? 1 : 0)).find_last_of("\r\n");
  return last == std::string_view::npos ? 0 : last + 1;
}

/// A piece that fails may have an error, or a string that goes on in the next, or a line may be too long to
/// hold. So from there on the text is read as a stream, which also finds the place of the error.
class PieceReader {
 public:
  PieceReader(const ByteSource& source, Dialect dialect, QuadBuilder& builder, SkippedLines* skipped)
      : source_(source), dialect_(dialect), builder_(builder), skipped_(skipped) {}

  void read() {
    const unsigned threads = std::min(threads_allowed(), most_threads);
    bool has_more = true;
    for (std::size_t count = 0; has_more && (threads == 1 || count < pieces_without_threads); ++count)
      has_more = pour_next(1);
    if (has_more) read_together(threads);
    if (has_ended_ && pieces_.empty()) return;
    turtle::read(std::bind_front(&PieceReader::read_rest, this), dialect_, {}, builder_, skipped_,
                 {line_, 1});
  }

 private:
  void read_together(unsigned threads) {
    const CurrentQuery whole_query = current_query();
    run_together(threads, [&](unsigned thread) {
      if (thread != 0) return help();
      // All that lasts is allocated here, so a share of the memory limit would not do.
      const CurrentQueryScope scope(whole_query);
      const std::unique_ptr<PieceReader, void (*)(PieceReader*)> at_the_end(
          this, [](PieceReader* self) { self->dismiss_helpers(); });
      while (pour_next(threads * pieces_for_each_thread)) continue;
    });
  }

  /// False if no more can be read in pieces.
  bool pour_next(std::size_t pieces_ahead) {
    while (pieces_.size() < pieces_ahead && cut_piece()) continue;
    if (pieces_.empty()) return false;
    Piece& piece = pieces_.front();
    if (finish(piece) == Piece::State::Failed) return false;
    piece.batch.pour_into(builder_);
    for (const Failure& bad_line : piece.skipped.first_few) {
      if (skipped_->first_few.size() == SkippedLines::most_reported) break;
      const auto [line, column] = bad_line.place();
      skipped_->first_few.emplace_back(bad_line.what(), Place{line_after(line - 1), column});
    }
    if (skipped_ != nullptr) skipped_->count += piece.skipped.count;
    line_ = line_after(piece.line_ends);
    spare_.splice(spare_.begin(), pieces_, pieces_.begin());
    return true;
  }

  int line_after(int line_ends) const { return line_ + std::min(line_ends, INT_MAX - line_); }

  bool cut_piece() {
    if (has_ended_ || source_failure_ || uncut_.size() >= longest_piece) return false;
    if (spare_.empty()) spare_.emplace_back();
    Piece& piece = spare_.front();
    std::string& text = piece.text;
    std::size_t filled = uncut_.size();
    // Unlike `assign`, this leaves little for `resize` to clear.
    text.replace(0, filled, uncut_);
    std::size_t lines = 0;
    while (lines == 0 && filled < longest_piece && !has_ended_ && !source_failure_) {
      text.resize(std::max(filled * 2, is_first_ ? chunk_size : piece_size));
      filled += fill(std::span(text).subspan(filled));
      lines = has_ended_ ? filled : size_of_lines({text.data(), filled});
    }
    is_first_ = false;
    uncut_.assign(text, lines, filled - lines);
    if (lines == 0) return false;
    text.resize(lines);
    piece.state = Piece::State::Waiting;
    piece.skipped = {};
    pieces_.splice(pieces_.end(), spare_, spare_.begin());
    const std::lock_guard guard(lock_);
    unclaimed_.push_back(&piece);
    has_work_.notify_one();
    return true;
  }

  /// A failure of the source waits for its turn, since a line before it may have an error.
  std::size_t fill(std::span<char> room) {
    std::size_t filled = 0;
    try {
      while (filled < room.size() && !has_ended_) {
        current_budget().poll();
        const std::size_t count = source_(room.subspan(filled));
        has_ended_ = count == 0;
        filled += count;
      }
    } catch (const Failure&) {
      source_failure_ = std::current_exception();
    }
    return filled;
  }

  /// Parses other pieces while a helper has this one.
  Piece::State finish(const Piece& piece) {
    std::unique_lock guard(lock_);
    while (piece.state == Piece::State::Waiting)
      unclaimed_.empty() ? has_result_.wait(guard) : parse_next(guard);
    return piece.state;
  }

  void help() {
    std::unique_lock guard(lock_);
    while (needs_help_) unclaimed_.empty() ? has_work_.wait(guard) : parse_next(guard);
  }

  void dismiss_helpers() {
    const std::lock_guard guard(lock_);
    needs_help_ = false;
    has_work_.notify_all();
  }

  void parse_next(std::unique_lock<std::mutex>& guard) {
    Piece& piece = *unclaimed_.front();
    unclaimed_.pop_front();
    guard.unlock();
    const Piece::State state = parse(piece);
    guard.lock();
    piece.state = state;
    has_result_.notify_one();
  }

  Piece::State parse(Piece& piece) const noexcept {
    try {
      QuadBuilder builder = builder_.writing_to(piece.batch);
      read_lines(piece.text, dialect_, builder, skipped_ != nullptr ? &piece.skipped : nullptr);
      piece.line_ends = place_after(piece.text).line - 1;
      return Piece::State::Parsed;
    } catch (...) {
      return Piece::State::Failed;
    }
  }

  /// The source of all that has not been poured.
  std::size_t read_rest(std::span<char> room) {
    const std::string& text = pieces_.empty() ? uncut_ : pieces_.front().text;
    if (given_ == text.size() && pieces_.empty()) {
      if (source_failure_) std::rethrow_exception(source_failure_);
      return has_ended_ ? 0 : source_(room);
    }
    const std::size_t count = text.copy(room.data(), room.size(), given_);
    given_ += count;
    if (given_ == text.size() && !pieces_.empty()) {
      pieces_.pop_front();
      given_ = 0;
    }
    return count;
  }

  const ByteSource& source_;
  Dialect dialect_;
  QuadBuilder& builder_;
  SkippedLines* skipped_;
  /// In the order of the text.
  std::list<Piece> pieces_;
  std::list<Piece> spare_;
  /// What has been read beyond the last piece.
  std::string uncut_;
  bool is_first_ = true;
  bool has_ended_ = false;
  std::exception_ptr source_failure_;
  /// That of the first of the pieces.
  int line_ = 1;
  std::size_t given_ = 0;

  /// Guards these, and the state of each piece.
  std::mutex lock_;
  std::deque<Piece*> unclaimed_;
  bool needs_help_ = true;
  std::condition_variable has_work_, has_result_;
};

}  // namespace

void read_in_pieces(const ByteSource& source, Dialect dialect, QuadBuilder& builder, SkippedLines* skipped) {
  PieceReader(source, dialect, builder, skipped).read();
}

}  // namespace rasqal_ext::documents::turtle
