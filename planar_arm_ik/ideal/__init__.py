"""The paper's arm, which has no limits and no tool: its classes, its postures and its pair."""
