import { Monitor, Moon, Sun } from 'lucide-react';
import { type ReactNode, useState } from 'react';

const THEMES = { system: Monitor, light: Sun, dark: Moon };

/** A cookie lets the server render the next page in the chosen theme, with no flash of the other. */
function apply(theme: string): void {
  document.cookie = `carehook.theme=${theme}; path=/; max-age=31536000; samesite=lax`;
  document.documentElement.dataset.theme = theme;
}

export function ThemeSwitch(): ReactNode {
  const [chosen, choose] = useState(document.documentElement.dataset.theme ?? 'system');
  return (
    <div role="group" aria-label="Theme" className="border-line flex rounded-md border">
      {Object.entries(THEMES).map(([theme, Icon]) => (
        <button
          key={theme}
          aria-label={`Use the ${theme} theme`}
          aria-pressed={theme === chosen}
          className="text-soft aria-pressed:bg-accent/10 aria-pressed:text-accent cursor-pointer rounded-md p-2"
          onClick={() => {
            apply(theme);
            choose(theme);
          }}
        >
          <Icon className="size-3.5" />
        </button>
      ))}
    </div>
  );
}
