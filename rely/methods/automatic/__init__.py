"""Methods that choose their own points: active-learning kriging, and the combination behind AUTO."""
