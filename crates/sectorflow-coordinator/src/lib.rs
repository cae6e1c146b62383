//! Routes many flights by priority through sectors of limited capacity.
