"""What the service sends: answers, streams of events, and problem documents."""
